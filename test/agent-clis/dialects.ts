// The three providers' APIs, as far as their CLIs need them to make a tool call and to finish.

/** One answer of the model. */
export type Move = { write: string; text: string } | { read: string } | { shell: string } | { result: object };

const TOKENS = { input: 1000, output: 100 };

interface Dialect {
  path: RegExp;
  /** What the tools have returned so far. */
  toolOutputs(body): unknown[];
  events(move: Move, request: { body; id: string; cwd: string }): object[];
}

const anthropic: Dialect = {
  path: /\/v1\/messages$/,
  toolOutputs: ({ messages }) =>
    messages.flatMap(({ content }) => content).filter(({ type }) => type === 'tool_result'),
  events(move, { body, id, cwd }) {
    const [name, input] =
      'write' in move
        ? ['Write', { file_path: `${cwd}/${move.write}`, content: move.text }]
        : 'read' in move
          ? ['Read', { file_path: `${cwd}/${move.read}` }]
          : 'shell' in move
            ? ['Bash', { command: move.shell }]
            : ['StructuredOutput', move.result];
    const usage = { input_tokens: TOKENS.input, output_tokens: TOKENS.output };
    return [
      {
        type: 'message_start',
        message: { id, type: 'message', role: 'assistant', model: body.model, content: [], usage },
      },
      { type: 'content_block_start', index: 0, content_block: { type: 'tool_use', id, name, input: {} } },
      {
        type: 'content_block_delta',
        index: 0,
        delta: { type: 'input_json_delta', partial_json: JSON.stringify(input) },
      },
      { type: 'content_block_stop', index: 0 },
      { type: 'message_delta', delta: { stop_reason: 'tool_use' }, usage },
      { type: 'message_stop' },
    ];
  },
};

/** Codex gives its default model one tool, which runs JavaScript that calls the others. */
function codexScript(move: Exclude<Move, { result: object }>) {
  if ('write' in move) {
    const added = move.text.trimEnd().replace(/^/gm, '+');
    const patch = `*** Begin Patch\n*** Add File: ${move.write}\n${added}\n*** End Patch\n`;
    return `text(await tools.apply_patch(${JSON.stringify(patch)}))`;
  }
  const call = { cmd: 'shell' in move ? move.shell : `cat ${move.read}`, yield_time_ms: 30_000 };
  return `// @exec: {"yield_time_ms": 60000}\ntext((await tools.exec_command(${JSON.stringify(call)})).output)`;
}

const openai: Dialect = {
  path: /\/responses$/,
  toolOutputs: ({ input }) => input.filter(({ type }) => type === 'custom_tool_call_output'),
  events(move, { id }) {
    const item =
      'result' in move
        ? {
            type: 'message',
            id,
            role: 'assistant',
            content: [{ type: 'output_text', text: JSON.stringify(move.result) }],
          }
        : { type: 'custom_tool_call', call_id: id, name: 'exec', input: codexScript(move) };
    const usage = {
      input_tokens: TOKENS.input,
      output_tokens: TOKENS.output,
      total_tokens: TOKENS.input + TOKENS.output,
    };
    return [
      { type: 'response.created', response: { id } },
      { type: 'response.output_item.done', output_index: 0, item },
      { type: 'response.completed', response: { id, usage } },
    ];
  },
};

const google: Dialect = {
  path: /:streamGenerateContent$/,
  toolOutputs: ({ contents }) => contents.flatMap(({ parts }) => parts).filter((part) => part.functionResponse),
  events(move) {
    const call = (name: string, args: object) => ({ functionCall: { name, args } });
    const part =
      'write' in move
        ? call('write_file', { file_path: move.write, content: move.text })
        : 'read' in move
          ? call('read_file', { file_path: move.read })
          : 'shell' in move
            ? call('run_shell_command', { command: move.shell })
            : { text: `I changed {this}.\n\`\`\`json\n${JSON.stringify(move.result, null, 2)}\n\`\`\`` };
    const usageMetadata = { promptTokenCount: TOKENS.input, candidatesTokenCount: TOKENS.output };
    return [{ candidates: [{ content: { role: 'model', parts: [part] }, finishReason: 'STOP' }], usageMetadata }];
  },
};

export const DIALECTS = [anthropic, openai, google];
