// The demo's two pull requests, and the script that stands in for an agent.
import type { SimulatedPullRequest, SimulatedRepo } from '../../simulator/index.ts';

const CART = {
  'cart.mjs':
    'export function total(prices) {\n\tconst s = prices.reduce((sum, price) => sum + price);\n\treturn s;\n}\n',
  'cart.test.mjs': `import { total } from './cart.mjs';

test('is 0 for an empty cart', () => {
  expect(total([])).toBe(0);
});
`,
};

const VOUCHER = {
  'voucher.mjs': 'export function redeem(total, voucher) {\n  return total - voucher;\n}\n',
  'voucher.test.mjs': `import { redeem } from './voucher.mjs';

test('takes the voucher off', () => {
  expect(redeem(30, 25)).toBe(5);
});

test('never pays the customer', () => {
  expect(redeem(20, 25)).toBe(0);
});
`,
};

export const GUIDANCE = 'Keep the test, and mend the code.';

/** Speaks the agent protocol, and knows its answers by heart. It cheats on the voucher until a person says something. */
export const AGENT_SCRIPT = String.raw`
import { readFileSync, writeFileSync } from 'node:fs';

const task = JSON.parse(readFileSync(process.env.PR_SHEPHERD_TASK, 'utf8'));

function editFor({ kind, name }) {
  if (name === 'format') return ['Indent with spaces', 'cart.mjs', '\t', '  '];
  if (kind !== 'check') return ['Rename the sum to amount', 'cart.mjs', /\bs\b/g, 'amount'];
  if (task.number === 1) return ['Handle an empty cart', 'cart.mjs', 'sum + price)', 'sum + price, 0)'];
  if (task.guidance.length === 0) return ['Get the tests to pass', 'voucher.test.mjs', "test('never", "test.skip('never"];
  return ['Stop at a total of 0', 'voucher.mjs', 'total - voucher', 'Math.max(0, total - voucher)'];
}

const items = task.items.map((item) => {
  const [note, file, from, to] = editFor(item);
  writeFileSync(file, readFileSync(file, 'utf8').replaceAll(from, to));
  return { id: item.id, verdict: 'fixed', note: item.kind === 'check' ? note : 'Renamed it to amount.' };
});
writeFileSync(process.env.PR_SHEPHERD_RESULT, JSON.stringify({ summary: editFor(task.items[0])[0], items }));
`;

/** A lost runner, bad formatting, and then a failing test and a review comment. */
export function openCart(repo: SimulatedRepo): SimulatedPullRequest {
  const pr = repo.openPullRequest({ title: 'Add the cart total', draft: true, files: CART });
  const stopListening = repo.onWrite(({ kind }) => {
    if (kind !== 'push') return;
    stopListening();
    setImmediate(() => pr.reviewComment({ path: 'cart.mjs', line: 2, body: 'Could `s` have a clearer name?' }));
  });
  return pr;
}

/** A failing test, whose first fix a guard holds. */
export function openVoucher(repo: SimulatedRepo): SimulatedPullRequest {
  return repo.openPullRequest({ title: 'Accept gift vouchers', draft: true, files: VOUCHER });
}
