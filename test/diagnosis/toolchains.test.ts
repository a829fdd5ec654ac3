import { describe, expect, it } from '@jest/globals';
import { chatter, diagnose, failedJob } from './logs.ts';

// What each tool prints for a real failure. The excerpt must hold every line.
const REAL: Record<string, string> = {
  jest: '  ● cart › adds tax\n    expect(received).toBe(expected)\n    Expected: 12\n    Received: 10',
  vitest: ' FAIL  src/cart.test.ts > cart > adds tax\nAssertionError: expected 10 to be 12\n ❯ src/cart.test.ts:8:19',
  mocha: '  1) cart\n       adds tax:\n     AssertionError [ERR_ASSERTION]: 10 == 12',
  'node:test': "not ok 3 - adds tax\n  error: 'totals differ'\n  expected: 12\n  actual: 10",
  playwright: '  1) [chromium] › cart.spec.ts:4:1 › adds tax ────\n    Error: expect(locator).toHaveText(expected)',
  pytest: '______ test_tax ______\n>       assert total() == 12\nE       assert 10 == 12',
  unittest: 'FAIL: test_tax (shop.CartTest.test_tax)\n  File "shop.py", line 8, in test_tax\nAssertionError: 10 != 12',
  python: '  File "build.py", line 3, in <module>\n    import yaml\nModuleNotFoundError: No module named \'yaml\'',
  mypy: 'shop/cart.py:8: error: Incompatible return value type  [return-value]',
  ruff: 'F401 [*] `os` imported but unused\n --> shop/cart.py:1:8',
  black: 'would reformat shop/cart.py',
  'go test': '--- FAIL: TestTax (0.00s)\n    cart_test.go:8: total = 10, want 12',
  'go test -v': '    cart_test.go:8: wrong total\n--- FAIL: TestTax (0.00s)',
  'go build': 'cart/total.go:8:2: undefined: taxRate',
  'cargo build': 'error[E0425]: cannot find value `rate` in this scope\n --> src/cart.rs:8:5',
  'cargo test': "thread 'tax' panicked at src/cart.rs:8:5:\nassertion `left == right` failed\n  left: 10\n right: 12",
  clippy: 'error: unused variable: `rate`\n --> src/cart.rs:8:9',
  rustfmt: 'Diff in src/cart.rs:8:\n-fn total( ) {\n+fn total() {',
  maven:
    '[ERROR] shop.CartTest.tax -- Time elapsed: 0.01 s <<< FAILURE!\nAssertionFailedError: expected: <12> but was: <10>',
  gradle: 'CartTest > tax() FAILED\n    java.lang.NullPointerException at CartTest.java:8',
  kotlin: 'e: file:///src/Cart.kt:8:5 Unresolved reference: rate',
  gcc: "cart.c:8:5: error: 'rate' undeclared (first use in this function)",
  ld: "cart.c:(.text+0x1a): undefined reference to `tax_rate'",
  msvc: "cart.cpp(8,5): error C2065: 'rate': undeclared identifier",
  googletest: 'cart_test.cc:8: Failure\nExpected equality of these values:\n[  FAILED  ] Cart.Tax (0 ms)',
  tsc: "src/cart.ts(8,5): error TS2304: Cannot find name 'rate'.",
  eslint: "src/cart.js\n  8:5  error  'rate' is not defined  no-undef",
  prettier: '[warn] src/cart.js\n[warn] Code style issues found in the above file.',
  rubocop: 'lib/cart.rb:8:5: C: Style/StringLiterals: Prefer single-quoted strings.',
  shellcheck: 'In build.sh line 8:\nrm $dir\n   ^--^ SC2086 (info): Double quote to prevent globbing.',
  rspec: '  1) Cart adds tax\n     Failure/Error: expect(total).to eq(12)\n       expected: 12\n            got: 10',
  minitest: 'CartTest#test_tax [test/cart_test.rb:8]:\nExpected: 12\n  Actual: 10',
  phpunit: '1) Shop\\CartTest::testTax\nFailed asserting that 10 is identical to 12.',
  dotnet: '  Failed Shop.CartTests.Tax [4 ms]\n  Error Message:\n   Assert.Equal() Failure: Values differ',
  bazel: '//shop:cart_test                 FAILED in 0.4s',
  docker: "#9 1.204 src/cart.ts(8,5): error TS2304: Cannot find name 'rate'.",
  npm: 'npm error code ERESOLVE\nnpm error ERESOLVE unable to resolve dependency tree',
  cmd: "'protoc' is not recognized as an internal or external command,",
  sphinx: 'docs/cart.rst:8: WARNING: undefined label: tax',
  'git diff': 'diff --git a/schema.json b/schema.json\n-  "rate": 1\n+  "rate": 2',
  shell: './build.sh: line 8: protoc: command not found',
};

const JEST_TIMEOUT = '  ● cart › loads\n    thrown: "Exceeded timeout of 5000 ms for a test.';

const TRANSIENT: [name: string, kind: string, output: string][] = [
  [
    'npm',
    'infrastructure',
    'npm error code ECONNRESET\nnpm error network aborted\nnpm error network Check your proxy.',
  ],
  [
    'apt',
    'infrastructure',
    'E: Failed to fetch http://mirror/a.deb  503  Service Unavailable\nE: Unable to fetch some archives',
  ],
  ['git', 'infrastructure', 'error: RPC failed; curl 92 HTTP/2 stream was reset\nfatal: early EOF'],
  ['curl', 'infrastructure', 'curl: (22) The requested URL returned error: 502\ntar: Child returned status 1'],
  ['pip', 'infrastructure', "urllib3.exceptions.ReadTimeoutError: HTTPSConnectionPool(host='mirror'): Read timed out."],
  ['go', 'infrastructure', 'main.go:4:2: tax@v1.0.0: Get "https://mirror/tax.zip": net/http: TLS handshake timeout'],
  ['cargo', 'infrastructure', "error: failed to get `tax`\nCaused by:\n  [6] Couldn't resolve host name"],
  [
    'maven',
    'infrastructure',
    '[ERROR] Failed to execute goal: Could not transfer artifact shop:tax:jar:1: Connection reset',
  ],
  [
    'gradle',
    'infrastructure',
    "> Could not GET 'https://mirror/a.pom'. Received status code 502 from server\nBUILD FAILED in 9s",
  ],
  ['docker', 'infrastructure', 'Error response from daemon: toomanyrequests: You have reached your pull rate limit.'],
  ['fetch', 'infrastructure', 'TypeError: fetch failed\n  [cause]: Error: getaddrinfo EAI_AGAIN mirror'],
  [
    'a linker',
    'infrastructure',
    'ld: error: cannot write shop: No space left on device\nerror: could not compile `shop`',
  ],
  ['jest', 'timeout', JEST_TIMEOUT],
  ['mocha', 'timeout', '    1) loads\n  1 failing\n  1) cart\n       loads:\n     Error: Timeout of 2000ms exceeded.'],
  [
    'pytest',
    'timeout',
    '____ test_load ____\nE   Failed: Timeout >60.0s\nFAILED t.py::test_load - Failed: Timeout >60.0s',
  ],
  ['go test', 'timeout', 'panic: test timed out after 10m0s\nFAIL\tshop/cart\t600.1s'],
  ['bazel', 'timeout', '//shop:cart_test      TIMEOUT in 300.0s'],
  ['ctest', 'timeout', '2/9 Test #2: cart .........***Timeout  60.01 sec'],
  [
    'go test -v',
    'flaky',
    '=== RUN   TestLoad\n    a_test.go:8: timed out waiting for the cart\n--- FAIL: TestLoad (5.00s)',
  ],
  ['a server', 'flaky', 'Error: listen EADDRINUSE: address already in use :::3000'],
];

const LOOKALIKES: Record<string, string> = {
  'a passing test named for an outage': '  ✓ survives ECONNRESET (4 ms)\nthe changelog has no entry',
  'a failing test named for an outage': '  ● client › retries on 503 Service Unavailable\n    Error: gave up too soon',
  'a test that expects an outage': '  ● client › reports\n    Expected: "socket hang up"\n    Received: "done"',
  'an outage in quoted source': '____ test_get ____\n    raise OSError("connection reset")\nE   RuntimeError: closed',
  'an outage in an RSpec expectation':
    "  1) Client fails\n     Failure/Error: expect { get }.to raise_error('connection reset')",
  'an outage logged beside an assertion':
    '____ test_get ____\nE   AssertionError: no user\nERROR db: connection reset by peer',
  "an outage in a summary's assertion": "FAILED t.py::test_get - assert 'ok' == '502 Bad Gateway'",
  'an error code as a name in the code': "src/net.ts(8,5): error TS2304: Cannot find name 'ETIMEDOUT'.",
  'a slow test beside a wrong one': `${JEST_TIMEOUT}\n${REAL['jest']}`,
  'a compile error before an outage': `${REAL['gcc']}\ncurl: (56) Connection reset by peer`,
  'a failed test before an outage':
    '--- FAIL: TestTax (0s)\n    a_test.go:8: wrong\nFAIL\tshop\t1s\ncurl: (56) Connection reset',
  'a download that was tried again': 'Connection reset by peer, retrying in 2s\nthe changelog has no entry',
  'an outage long before the end': `curl: (56) Connection reset by peer\n${chatter(30)}`,
  'another error after an outage': 'curl: (56) Connection reset by peer\nerror: the changelog has no entry',
  "the test's own server": '  ● api › lists\n    Error: connect ETIMEDOUT 127.0.0.1:8080',
  'a package that does not exist': 'npm error code E404\nnpm error 404 Not Found - GET https://mirror/tax',
  'a data race':
    'WARNING: DATA RACE\n--- FAIL: TestLoad (0.1s)\n    testing.go:1: race detected during execution of test',
  'an exhausted heap': 'FATAL ERROR: Reached heap limit Allocation failed - JavaScript heap out of memory',
};

describe('a real failure', () => {
  it.each(Object.entries(REAL))('of %s is found in the middle of a long step', async (_tool, output) => {
    const { kind, excerpt } = await diagnose(failedJob(chatter(120), output, chatter(120)));
    expect(kind).toBe('actionable');
    for (const line of output.split('\n')) expect(excerpt).toContain(line);
  });

  it.each(Object.entries(LOOKALIKES))('stays real despite %s', async (_trap, output) => {
    expect((await diagnose(failedJob(output))).kind).toBe('actionable');
  });
});

describe('a transient failure', () => {
  it.each(TRANSIENT)('of %s is of the kind %s', async (_tool, kind, output) => {
    expect((await diagnose(failedJob(chatter(20), output))).kind).toBe(kind);
  });
});
