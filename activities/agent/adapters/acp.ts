// One turn of the Agent Client Protocol, as its client: JSON-RPC, one message to a line.
import * as z from 'zod';
import type { Dialogue } from '../process.ts';
import { OptionalText, parseJson, Tokens } from '../result.ts';

const MAX_MESSAGE_CHARS = 1024 * 1024;
const METHOD_NOT_FOUND = -32_601;

const ToolCall = z.object({ kind: OptionalText, locations: z.array(z.object({ path: z.string() })).catch([]) });
export type ToolCall = z.infer<typeof ToolCall>;

const Message = z.object({
  id: z.union([z.string(), z.number()]).optional(),
  method: z.string().optional(),
  params: z.unknown().optional(),
  result: z.object({ sessionId: OptionalText, stopReason: OptionalText }).optional(),
  error: z.object({ code: z.number(), message: z.string(), data: z.unknown().optional() }).optional(),
});
const PermissionRequest = z.object({
  toolCall: ToolCall,
  options: z.array(z.object({ optionId: z.string(), kind: z.string() })),
});
const SessionUpdate = z.object({
  update: z.object({
    sessionUpdate: z.string(),
    content: z.object({ text: z.string() }).catch({ text: '' }),
    used: Tokens,
  }),
});

export interface AcpTurn {
  /** What the model said after its last use of a tool. */
  message: string;
  tokens: number;
  /** Empty until the turn has ended well. */
  stopReason: string;
  error?: { code: number; message: string };
}

/** `turn` fills as the dialogue goes on. */
export function startAcpTurn(
  { cwd, prompt }: { cwd: string; prompt: string },
  permits: (call: ToolCall) => boolean,
): { dialogue: Dialogue; turn: AcpTurn } {
  const turn: AcpTurn = { message: '', tokens: 0, stopReason: '' };
  const line = (message: object): string => `${JSON.stringify({ jsonrpc: '2.0', ...message })}\n`;
  // Each method is called once, so its name serves as the id.
  const call = (method: string, params: object): string => line({ id: method, method, params });

  function note(params: unknown): void {
    const { sessionUpdate, content, used = 0 } = SessionUpdate.safeParse(params).data?.update ?? {};
    if (sessionUpdate === 'agent_message_chunk')
      turn.message = (turn.message + content?.text).slice(-MAX_MESSAGE_CHARS);
    if (sessionUpdate === 'tool_call') turn.message = '';
    // One comes for each request to the model, so a turn that fails is counted too.
    if (sessionUpdate === 'usage_update') turn.tokens += used;
  }

  function serve(method: string, params: unknown): object {
    const { data } = PermissionRequest.safeParse(params);
    if (method !== 'session/request_permission' || !data) {
      return { error: { code: METHOD_NOT_FOUND, message: 'Method not found' } };
    }
    const wanted = permits(data.toolCall) ? 'allow_once' : 'reject_once';
    const optionId = data.options.find(({ kind }) => kind === wanted)?.optionId;
    return { result: { outcome: optionId ? { outcome: 'selected', optionId } : { outcome: 'cancelled' } } };
  }

  function answer(text: string): string | null {
    const { id, method, params, result, error } = Message.safeParse(parseJson(text)).data ?? {};
    if (method === 'session/update') note(params);
    if (id === undefined) return '';
    if (method) return line({ id, ...serve(method, params) });
    if (error) {
      const details = error.data === undefined ? '' : ` ${JSON.stringify(error.data)}`;
      turn.error = { code: error.code, message: error.message + details };
      return null;
    }
    if (id === 'initialize') return call('session/new', { cwd, mcpServers: [] });
    if (id === 'session/new') {
      return call('session/prompt', { sessionId: result?.sessionId, prompt: [{ type: 'text', text: prompt }] });
    }
    turn.stopReason = result?.stopReason ?? '';
    return null;
  }

  return { dialogue: { opening: call('initialize', { protocolVersion: 1, clientCapabilities: {} }), answer }, turn };
}
