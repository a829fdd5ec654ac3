import { expect, it } from '@jest/globals';
import { amendAgent } from '../../config/amend.ts';

const KEYS = [
  { key: 'kind', value: 'codex', comment: 'who' },
  { key: 'sandbox', value: 'required', comment: 'why' },
];
const amend = (bytes) => amendAgent(Buffer.from(bytes), KEYS, 'config.yml');
const ADDED = '  kind: codex # who\n  sandbox: required # why\n';

it.each([
  ['', `agent:\n${ADDED}`],
  ['# only this', `# only this\nagent:\n${ADDED}`],
  ['watch:   {maxTurns: 010} # odd\n# end', `watch:   {maxTurns: 010} # odd\n# end\n\nagent:\n${ADDED}`],
  ['---\nenroll: {}\n...\n', `---\nenroll: {}\n\nagent:\n${ADDED}...\n`],
  ['agent: # mine\n  # cheap\n  model: x\n', `agent: # mine\n${ADDED}  # cheap\n  model: x\n`],
  ['agent:\n    kind: "claude" # old\n', 'agent:\n    sandbox: required # why\n    kind: codex # old\n'],
  ['agent:\n  kind: # later\n', 'agent:\n  sandbox: required # why\n  kind: codex # later\n'],
  ['agent: # none yet\nenroll: {}\n', `agent: # none yet\n${ADDED}enroll: {}\n`],
  ['agent: ~', `agent: \n${ADDED}`],
  ['agent.kind: claude\n', 'agent.kind: codex\n\nagent:\n  sandbox: required # why\n'],
  ['agent: {model: x} # flow\n', 'agent: {"kind": "codex", "sandbox": "required", model: x} # flow\n'],
  ['{"enroll":{}}', '{"agent": {"kind": "codex", "sandbox":"required"}, "enroll":{}}'],
  ['agent:\r\n  model: x\r\n', `agent:\n${ADDED}  model: x\n`.replaceAll('\n', '\r\n')],
])('adds to %j and keeps the rest', (before, after) => {
  expect(amend(before).toString()).toBe(after);
});

it.each([
  ['UTF-8 with a mark', (text) => Buffer.from(`\ufeff${text}`)],
  ['Latin-1', (text) => Buffer.from(text, 'latin1')],
  ['UTF-16LE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16BE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
])('keeps a file in %s', (_, encode) => {
  expect(amend(encode('agent: # café\n  model: x\n'))).toEqual(encode(`agent: # café\n${ADDED}  model: x\n`));
});

it('gives the lines to add where it cannot add them', () => {
  expect(() => amend('shared: &it { model: x }\nagent: *it\n')).toThrow(/cannot be edited safely[^]*kind: codex/);
});
