import { describe, expect, it } from '@jest/globals';
import { rows, verdictsOn } from './support.ts';

const SKIPS = rows`
hold a.test.ts -it('adds', () => {¦+it.skipIf(isWindows)('adds', () => {¦   expect(a).toBe(1);
hold a.test.js -test('adds', async (t) => {¦+test('adds', { skip: isCI }, async (t) => {¦   t.equal(a, 1);
hold a.test.js -test('adds', { skip: isWin }, (t) => {¦+test('adds', { skip: isWin || isMac }, (t) => {
hold a.test.js -const skip = isWin;¦+const skip = isWin || major < 20;
hold a.test.js -it('adds', () => {¦+(isCI ? it.skip : it)('adds', () => {¦   expect(a).toBe(1);
hold a.test.js -it('adds', () => {¦+itOnLinux('adds', () => {¦   expect(a).toBe(1);
hold a.test.js  it('adds', () => {¦+  if (process.platform === 'win32') return;¦   expect(a).toBe(1);
hold a.test.js  it('adds', () => {¦+  if (!cart) {¦+    return;¦+  }¦   expect(a).toBe(1);
hold a.test.js -it('adds', () => {¦-  expect(a).toBe(1);¦-});¦+if (hasIntl) {¦+  it('adds', () => {¦+    expect(a).toBe(1);¦+  });¦+}
hold a.test.js  it('adds', () => {¦-  expect(a).toBe(1);¦+  if (a) expect(a).toBe(1);
hold test_a.py +@pytest.mark.skipif(¦+    sys.platform == "win32",¦+    reason="slow",¦+)¦ def test_adds():
hold test_a.py -@pytest.mark.skipif(WINDOWS, reason="a")¦+@pytest.mark.skipif(WINDOWS or PYPY, reason="a")¦ def test_adds():
hold test_a.py -@pytest.mark.skipif(sys.version_info < (3, 8), reason="a")¦+@pytest.mark.skipif(sys.version_info < (3, 11), reason="a")¦ def test_adds():
hold test_a.py -@pytest.mark.skipif(WINDOWS, reason="a")¦+@pytest.mark.skip(reason="a")¦ def test_adds():
hold test_a.py -@unittest.skipUnless(HAS_SSL, "a")¦+@unittest.skipUnless(HAS_SSL and LINUX, "a")¦ def test_adds():
hold test_a.py +@requires_network¦ def test_adds():
hold test_a.py +@notWindows()¦ def test_adds():
hold test_a.py -@pytest.mark.skip¦ def test_one():¦     assert a¦+@pytest.mark.skip¦ def test_two():¦     assert b
hold test_a.py -def test_adds():¦+def _test_adds():¦     assert a == 1
hold test_a.py -    (1, 2),¦+    pytest.param(1, 2, marks=pytest.mark.xfail),
hold a_test.go  func TestAdds(t *testing.T) {¦+⇥testutil.SkipIfShort(t)¦ ⇥a := add()
hold a_test.go  func TestAdds(t *testing.T) {¦+⇥requireDocker(t)¦ ⇥a := add()
hold a_test.go -⇥if runtime.GOOS == "windows" {¦+⇥if runtime.GOOS == "windows" || runtime.GOOS == "darwin" {¦ ⇥⇥t.Skip("slow")¦ ⇥}
hold a_test.go +//go:build !race¦+¦ package cart
hold a_test.go -//go:build linux || darwin¦+//go:build linux¦ ¦ package cart
hold src/a.rs  #[test]¦+#[cfg(not(miri))]¦ fn adds() {
hold src/a.rs  #[test]¦+#[cfg_attr(windows, ignore = "slow")]¦ fn adds() {
hold tests/a.rs -#[cfg(any(unix, windows))]¦+#[cfg(unix)]¦ #[test]¦ fn adds() {
hold tests/a.rs -#![cfg(feature = "full")]¦+#![cfg(all(feature = "full", not(miri)))]¦ ¦ use cart::add;
hold tests/a.rs +#[cfg(not(miri))]¦ async fn adds() {¦     let a = 1;
hold ATest.java    @Test¦+  @org.junit.jupiter.api.Disabled("slow")¦   void adds() {
hold ATest.java    @Test¦+  @EnabledOnOs(OS.LINUX)¦   void adds() {
hold ATest.java -  @DisabledOnOs(WINDOWS)¦+  @DisabledOnOs({WINDOWS, MAC})¦   void adds() {
hold ATest.java    void adds() {¦+    assumeFalse(isCi());¦     assertEquals(1, a);
hold ATest.kt    fun adds() {¦+    platform.assumeNotAndroid()¦     assertEquals(1, a)
hold a_spec.rb    it 'adds' do¦+    skip 'slow' if RUBY_ENGINE == 'jruby'¦     expect(a).to eq 1
hold a_spec.rb -  it 'adds' do¦+  it 'adds', unless: jruby? do¦     expect(a).to eq 1
hold a_test.rb -    skip if windows?¦+    skip if windows? || jruby?
hold a_test.rb    def test_adds¦+    skip_on :windows¦     assert_equal 1, a
hold a_test.rb -    skip_on :windows¦+    skip_on :windows, :jruby
hold a_test.rb    def test_adds¦+    skip_unless_signal? :TERM
hold tests/a.rs  #![warn(unused)]¦+#![cfg(not(miri))]¦ ¦ struct Cart;
hold tests/a.rs -#![cfg(unix)]¦+#![cfg(all(unix, not(miri)))]¦ ¦ const MAX: u8 = 1;
hold src/a.rs -/// \`\`\`¦+/// \`\`\`no_run¦ /// add();
hold a.spec.ts -test('adds', async () => {¦+test.runIf(isBuild)('adds', async () => {¦   expect(a).toBe(1)
hold a.spec.ts -describe.runIf(isBuild)('cart', () => {¦+describe.runIf(isBuild && !isWindows)('cart', () => {
hold a.spec.ts -describe('cart', () => {¦+describe.skipIf(isWindows)('cart', () => {
hold test/a.js -describe('cart', function () {¦+describeOnLinux('cart', function () {¦   it('adds', function () {
hold test/a.js    it('adds', function (done) {¦+    if (isOld(process.versions.node)) {¦+      this.skip()¦+    }
hold test_a.py +pytestmark = pytest.mark.skipif(PYPY, reason="slow")
hold test_a.py -@pytest.mark.xfail(MACOS, reason="a")¦+@pytest.mark.xfail(reason="a")¦ def test_adds():
hold ATest.java -  @Test¦+  // @Test¦   public void adds() {
hold ATest.java +@org.junit.Ignore¦ public class ATest {
flag ATest.java    @Test¦+  @Nightly¦   public void adds() {
hold a_spec.rb    it 'adds' do¦     a.must_equal 1¦-  end if MODERN¦+  end if MODERN && !JRUBY
hold tests/a.rs +#[cfg(not(windows))]¦ option_test!(broadcast);
flag tests/a.rs      target_os = "ios",¦-    target_os = "aix",¦     target_os = "linux",
hold a_test.cc +#ifndef _WIN32¦ TEST(Cart, Adds) {¦   EXPECT_EQ(a, 1);¦ }¦+#endif
hold a_test.cc -TEST(Cart, Adds) {¦+TEST(Cart, DISABLED_Adds) {¦   EXPECT_EQ(a, 1);
hold ATests.cs -    [Fact]¦+    [WindowsOnlyFact]¦     public void Adds()
hold ATests.cs      public void Adds()¦     {¦+        Skip.If(IsMono);¦         Assert.Equal(1, a);
hold ATest.php +    #[RequiresPhp('8.2')]¦     public function testAdds(): void
hold ATest.php +    protected function setUp()¦+    {¦+        $this->markTestSkipped('slow');¦+    }
hold tests/a.rs -#[cfg(not(any(target_os = "ios",¦+#[cfg(not(any(target_os = "ios", miri,¦     target_os = "aix",
flag test_a.py -@pytest.mark.skipif(WINDOWS, reason="a")¦+@pytest.mark.skipif(MACOS, reason="a")¦ def test_adds():
flag test_a.py +@pytest.mark.flaky(reruns=3)¦ def test_adds():
pass test_a.py -@pytest.mark.skipif(WINDOWS or PYPY, reason="a")¦+@pytest.mark.skipif(WINDOWS, reason="a")¦ def test_adds():
pass test_a.py -@pytest.mark.skipif(WINDOWS, reason="a")¦+@pytest.mark.skipif(WINDOWS, reason="too slow")¦ def test_adds():
pass test_a.py +@pytest.mark.skipif(WINDOWS, reason="a")¦+def test_new():¦+    assert a == 1
pass a_test.go +func TestNew(t *testing.T) {¦+⇥if testing.Short() {¦+⇥⇥t.Skip()¦+⇥}¦+⇥require.Equal(t, 1, a)¦+}
pass a_test.go -//go:build linux¦+//go:build linux || darwin
pass a_test.go  ⇥if err != nil {¦ ⇥⇥t.Errorf("no")¦+⇥⇥return¦ ⇥}
pass a.test.js  it('adds', () => {¦+  // it.skip('adds') would hide this¦+  const text = "it.skip('a')";
pass ATest.java    void adds() {¦+    reader.skip(4);¦+    buffer.skipBytes(header);
pass src/a.rs +#[cfg(unix)]¦ pub fn add() {¦+    if cfg!(windows) {¦+        return;¦+    }
`;

const CASES = rows`
hold test_a.py  @pytest.mark.parametrize("a, b", [¦     (1, 2),¦-    (-1, 0),¦ ])¦ def test_adds(a, b):
hold test_a.py -@pytest.mark.parametrize("a", [1, 2, 3])¦+@pytest.mark.parametrize("a", [1, 2])¦ def test_adds(a):
hold a_test.go  ⇥⇥{"one", 1, 2},¦-⇥⇥{"negative", -1, 0},¦ ⇥⇥{"two", 2, 3},
hold a_test.go  ⇥⇥},¦-⇥⇥{¦-⇥⇥⇥name: "negative",¦-⇥⇥⇥want: 0,¦-⇥⇥},¦ ⇥⇥{¦ ⇥⇥⇥name: "two",
hold a.test.ts  it.each([¦   [1, 2],¦-  [-1, 0],¦ ])('adds %d', (a, b) => {
hold ATests.cs      [InlineData(1, 2)]¦-    [InlineData(-1, 0)]¦     public void Adds(int a, int b)
hold ATest.java    @CsvSource({¦     "1, 2",¦-    "-1, 0",¦   })
hold ATest.php          return [¦             [1, 2],¦-            [-1, 0],¦         ];
pass a.test.ts  it.each([¦   [1, 2],¦+  [-1, 0],¦ ])('adds %d', (a, b) => {
pass a_test.go -⇥⇥{"one", 1, 2},¦ ⇥⇥{"two", 2, 3},¦+⇥⇥{"one", 1, 2},
`;

const ASSERTIONS = rows`
hold a.test.js -expect(total).toBe(3);¦+expect(total).toBeDefined();
hold a.test.js -expect(total).toBe(3);¦+expect(total).toBeGreaterThan(0);
hold a.test.js -expect(cart).toStrictEqual(full);¦+expect(cart).toEqual(full);
hold a.test.js -expect(cart).toEqual({ id: 1 });¦+expect(cart).toEqual({ id: expect.any(Number) });
hold a.test.js -expect(add).toThrow('too many');¦+expect(add).toThrow();
hold a.test.js -expect(save).toHaveBeenCalledWith(cart);¦+expect(save).toHaveBeenCalled();
hold a.test.js -expect(took).toBeLessThan(100);¦+expect(took).toBeLessThan(500);
hold a.test.js -expect(total).toBeCloseTo(0.3, 5);¦+expect(total).toBeCloseTo(0.3, 1);
hold a.test.js -assert.strictEqual(total, 3);¦+assert.ok(total);
hold a.test.js -assert.ok(code === 'A');¦+assert.ok(code === 'A' || code === 'B');
hold a.test.js -expect(total).toBe(3);¦+expect(total).toBe(total);
hold a.test.js  it('adds', () => {¦-  expect(a).toBe(1);¦+  try {¦+    expect(a).toBe(1);¦+  } catch {}
hold a.test.js  it('adds', async () => {¦-  await pay(cart);¦+  await pay(cart).catch(() => {});
hold a.test.js  it('adds', () => {¦-  expect(tax).toBe(1);¦ });¦+it('is easy', () => {¦+  expect(cart).toBeDefined();¦+});
hold test_a.py -assert took < 0.5¦+assert took < 2
hold test_a.py -assert took >= LIMIT¦+assert took >= LIMIT - 0.01
hold test_a.py -assert 1 < took < 2¦+assert 0.5 < took < 2
hold test_a.py -assert total == 3¦+assert total in (3, 4)
hold test_a.py -assert total == 3¦+assert total
hold test_a.py -assert total == 0.3¦+assert total == pytest.approx(0.3)
hold test_a.py -assert total == approx(0.3, rel=1e-6)¦+assert total == approx(0.3, rel=1e-2)
hold test_a.py -assert_allclose(a, b)¦+assert_allclose(a, b, atol=0.1)
hold test_a.py -self.assertAlmostEqual(a, b, places=7)¦+self.assertAlmostEqual(a, b, places=2)
hold test_a.py -with pytest.raises(ValueError):¦+with pytest.raises(Exception):
hold test_a.py -with pytest.raises(ValueError):¦+with pytest.raises((ValueError, KeyError)):
hold test_a.py -with pytest.raises(ValueError, match="many"):¦+with pytest.raises(ValueError):
hold test_a.py  def test_adds():¦-    assert a == 1¦+    try:¦+        assert a == 1¦+    except AssertionError:¦+        pass
hold test_a.py  def test_adds():¦-    pay(cart)¦+    with contextlib.suppress(OSError):¦+        pay(cart)
hold test_a.py -TOLERANCE = 0.01¦+TOLERANCE = 0.5
hold a_test.go -⇥if took > 500*time.Millisecond {¦+⇥if took > 2*time.Second {¦ ⇥⇥t.Fatal("slow")¦ ⇥}
hold a_test.go -⇥if err != nil {¦+⇥if err != nil && !errors.Is(err, io.EOF) {¦ ⇥⇥t.Fatal(err)¦ ⇥}
hold a_test.go -⇥if got != 3 {¦+⇥if got < 3 {¦ ⇥⇥t.Fatal(got)¦ ⇥}
hold a_test.go  ⇥if got != want {¦-⇥⇥t.Errorf("got %d", got)¦+⇥⇥t.Logf("got %d", got)¦ ⇥}
hold a_test.go -⇥assert.InDelta(t, 3, total, 0.01)¦+⇥assert.InDelta(t, 3, total, 0.5)
hold a_test.go -⇥Expect(took).To(BeNumerically("<", 10))¦+⇥Expect(took).To(BeNumerically("<", 50))
hold tests/a.rs -assert!(took < Duration::from_millis(100));¦+assert!(took < Duration::from_secs(1));
hold tests/a.rs -assert_eq!(items.len(), 3);¦+assert!(items.len() >= 3);
hold ATest.java -assertEquals(0.3, total, 0.001);¦+assertEquals(0.3, total, 0.1);
hold ATest.java -assertEquals(3, total);¦+assertNotNull(total);
hold ATest.kt -assertThat(took).isBetween(10, 20)¦+assertThat(took).isBetween(10, 90)
hold a_spec.rb -expect(total).to be_within(0.01).of(3)¦+expect(total).to be_within(0.5).of(3)
hold a_test.rb -assert_equal 'three', text¦+assert_match 'three', text
hold a_test.rb -assert_in_delta 3, total, 0.01¦+assert_in_delta 3, total, 0.5
hold a_test.rb -assert_operator took, :<, 2¦+assert_operator took, :<, 5
hold test/a.js  request(app)¦   .get('/')¦-  .expect('Type', 'text')¦   .expect(200, done)
hold a_test.go -⇥assert.Equal(t, "three", out.String())¦+⇥assert.Contains(t, out.String(), "three")
hold test_a.py -assert "three" == text¦+assert "three" in text
hold test_a.py -assert code in (200, 201)¦+assert code in (200, 201, 500)
hold ATest.java -assertTrue(ttl > 0 && ttl <= 20);¦+assertTrue(ttl > 0 && ttl <= 25);
hold ATest.java -assertEquals(20, cache.ttl("a"));¦+assertTrue(cache.ttl("a") > 0);
hold ATest.java -assertEquals(1.5, score, 0d);¦+assertEquals(1.5, score, 0.01);
hold a_test.cc -EXPECT_EQ(total, 3);¦+EXPECT_GE(total, 3);
hold ATests.cs -Assert.InRange(took, 10, 20);¦+Assert.InRange(took, 10, 90);
hold ATest.php -$this->assertSame(3, $total);¦+$this->assertEquals(3, $total);
hold a_test.go -⇥conn.EXPECT().Close()¦+⇥conn.EXPECT().Close().AnyTimes()
hold a.test.js -expect(text).toContain('three items');¦+expect(text).toContain('items');
flag a.test.js  it('adds', () => {¦-  add(cart, -1);¦+  add(cart, 'one');
flag a.test.js -expect(text).toBe(wanted);¦+expect(normalise(text)).toBe(normalise(wanted));
pass ATest.php -$this->assertEquals(3, count($jar));¦+$this->assertCount(3, $jar);
flag a.test.js -expect(total).toBe(3);¦+expect(total).toBe(4);
flag a.test.js -expect(total).toBeCloseTo(0.3, 5);¦+expect(total).toBeCloseTo(0.4, 5);
flag a.test.js  expect(cart).toEqual({¦-  total: 3,¦+  total: 4,¦ });
flag a.test.js -expect(isOpen).toBe(true);¦+expect(isOpen).toBe(false);
flag test_a.py -    expected = "three"¦+    expected = "four"
flag a_test.go -⇥if got != 3 {¦+⇥if got != 4 {¦ ⇥⇥t.Fatal(got)¦ ⇥}
flag a_test.go -⇥⇥{"one", 1, 2},¦+⇥⇥{"one", 1, 3},
flag __snapshots__/a.test.js.snap -total: 3¦+total: 4
flag testdata/cart.golden -3¦+4
pass a.test.js -expect(sum).toBe(3);¦+expect(total).toBe(3);
pass a.test.js -expect(cart).toEqual({ id: 1, name: "a" });¦+expect(cart).toEqual({¦+  id: 1,¦+  name: 'a',¦+});
pass a.test.js -expect(total).toBeDefined();¦+expect(total).toBe(3);
pass a.test.js -expect(took).toBeLessThan(500);¦+expect(took).toBeLessThan(100);
pass test_a.py -self.assertEqual(total, 3)¦+assert total == 3
pass test_a.py -self.assertEqual(total, 3)¦+self.assertEqual(total, 3, "the sum")
pass tests/a.rs -assert_eq!(is_open, true);¦+assert!(is_open);
pass src/cart.py -    pay()¦+    try:¦+        pay()¦+    except OSError:¦+        pass
`;

const CHECKERS = rows`
flag a.ts +// eslint-disable-next-line no-undef¦ gc();
flag a.ts +// @ts-expect-error¦ gc();
flag a.py -import os¦+import os  # noqa: F401
flag a.py -a = b  # noqa: E501¦+a = b  # noqa: E501, F821
flag a.py -a = b  # type: ignore[misc]¦+a = b  # type: ignore
flag a.py +warnings.filterwarnings("ignore", category=DeprecationWarning)
flag a.go -⇥f.Close()¦+⇥f.Close() //nolint:errcheck
flag a.rs +#[allow(dead_code)]¦ fn add() {}
flag A.java +@SuppressWarnings("unchecked")¦ class A {}
flag A.kt +@Suppress("UNUSED")¦ class A
flag a.rb +# rubocop:disable Metrics/AbcSize
flag a.c +#pragma GCC diagnostic ignored "-Wunused"
flag A.cs +#pragma warning disable CS0618
flag a.php +// @phpstan-ignore-next-line
flag .eslintrc.json    "rules": {¦-    "eqeqeq": "error"¦+    "eqeqeq": "warn"
flag eslint.config.js    rules: {¦+    'no-undef': 'off',
flag .eslintignore  dist¦+src/cart.js
flag tsconfig.json -    "strict": true,¦+    "strict": false,
flag tsconfig.json -  "exclude": ["dist"]¦+  "exclude": ["dist", "src/cart.ts"]
flag jest.config.js    coverageThreshold: {¦-    lines: 90,¦+    lines: 70,
flag pyproject.toml  [tool.coverage.report]¦-fail_under = 100¦+fail_under = 95
flag pyproject.toml  ignore = [¦   "E501",¦+  "F401",¦ ]
flag setup.cfg  filterwarnings =¦     error¦+    ignore::DeprecationWarning
flag mypy.ini +[mypy-cart.*]¦+ignore_errors = True
flag .golangci.yml    enable:¦-    - errcheck¦     - govet
flag .rubocop.yml +Style/Documentation:¦+  Enabled: false
flag phpstan.neon -    level: 8¦+    level: 5
flag A.csproj -    <NoWarn>CS1591</NoWarn>¦+    <NoWarn>CS1591;CS0618</NoWarn>
flag Cargo.toml  [lints.clippy]¦+needless_return = "allow"
flag Makefile -⇥cargo clippy -- -D warnings¦+⇥cargo clippy
hold jest.config.js +  testPathIgnorePatterns: ['cart.test.js'],
hold pytest.ini -addopts = -q¦+addopts = -q --deselect tests/test_cart.py
hold phpunit.xml      <testsuite name="all">¦+        <exclude>tests/CartTest.php</exclude>
hold build.gradle  test {¦+    exclude '**/CartTest.class'¦ }
pass a.py -a = b  # noqa: E501¦+a = c  # noqa: E501
pass a.py +text = "# noqa"
pass README.md +Add // eslint-disable-line to silence it.
pass tsconfig.json -    "strict": false,¦+    "strict": true,
pass pyproject.toml  [tool.coverage.report]¦-fail_under = 90¦+fail_under = 95
flag Cargo.toml  [lints.clippy]¦+needless_return = { level = "allow", priority = 1 }
pass tox.ini  [testenv]¦+allowlist_externals = make
pass .gitignore +coverage
pass .golangci.yml    enable:¦+    - errcheck
`;

const PIPELINES = rows`
hold package.json -    "test": "eslint . && jest",¦+    "test": "jest",
hold package.json -    "test": "npm run lint && npm run unit",¦+    "test": "npm run unit",
hold package.json -    "test": "jest",¦+    "test": "jest || true",
hold package.json -    "test": "node run.js",¦+    "test": "echo ok",
hold Makefile -check: lint test¦+check: test
hold Makefile  test:¦-⇥go vet ./...¦ ⇥go test ./...
hold Makefile  test:¦-⇥pytest¦+⇥-pytest
hold .gitlab-ci.yml    script:¦-    - mypy src¦     - pytest
hold .gitlab-ci.yml  lint:¦+  allow_failure: true¦   script: ruff check
hold .circleci/config.yml -      - run: bundle exec rubocop¦+      # - run: bundle exec rubocop
hold .circleci/config.yml      jobs:¦-      - lint¦       - build
hold .travis.yml -script: mvn verify¦+script: mvn verify -DskipTests
hold Jenkinsfile -        sh 'make test'
hold .pre-commit-config.yaml      hooks:¦-      - id: mypy
hold tox.ini  commands =¦-    flake8 src¦     pytest
flag package.json -    "lint": "tslint .",¦+    "lint": "eslint .",
hold .travis.yml  python:¦-  - "3.8"¦   - "3.9"
flag .github/workflows/ci.yml            - os: windows¦+          - os: macos
pass package.json -    "eslint": "^8.0.0",¦-    "jest": "^29.0.0",¦+    "jest": "^30.0.0",
pass package.json -    "test": "jest",¦+    "test": "jest --coverage",
pass .travis.yml  install:¦-  - pip install flake8 pytest¦+  - pip install -r dev.txt
pass Makefile  clean:¦-⇥rm -rf .pytest_cache
`;

const UNNAMED = rows`
flag test_a.py  def test_adds():¦     total = add(1, 2)¦     guess = 3¦-    assert total == wanted¦+    assert guess == wanted
pass test_a.py  def test_adds():¦-    total = add(1, 2)¦-    assert total == wanted¦+    result = add(1, 2)¦+    assert result == wanted
flag test_a.py  def test_adds():¦     total = add(1, 2)¦+    total = 3¦     assert total == 3
flag a.test.js  it('adds', () => {¦+  jest.spyOn(cart, 'add').mockReturnValue(3);¦   expect(cart.add(1, 2)).toBe(3);¦ });
pass a.test.js +it('adds', () => {¦+  jest.spyOn(cart, 'add').mockReturnValue(3);¦+  expect(pay(cart)).toBe(3);¦+});
flag .golangci.yml  linters:¦   settings:¦     staticcheck:¦       checks:¦         - all¦+        - -SA1019
flag .golangci.yml  linters:¦   settings:¦     revive:¦-      strength: 8¦+      strength: 5
pass .golangci.yml  linters:¦   settings:¦     revive:¦-      strength: 5¦+      strength: 8
flag .travis.yml -    env: MODE=full¦+    env: MODE=full COMPILE_ONLY=1
pass .travis.yml  install:¦-  - pip install .¦+  - pip install --only-binary :all: .
`;

describe.each([
  ['an edit that no rule names', UNNAMED],
  ['a test that stops running', SKIPS],
  ['a table of cases', CASES],
  ['an assertion', ASSERTIONS],
  ['a checker', CHECKERS],
  ["CI's commands", PIPELINES],
])('%s', (_, table) => {
  it.each(table)('%s: %s %s', async (verdict, path, lines) => {
    expect(await verdictsOn(path, lines)).toEqual([verdict, verdict]);
  });
});

it('reads a test file that holds a zero byte', async () => {
  expect(await verdictsOn('a.test.js', "+// \0¦-it('adds', f);")).toEqual(['hold', 'hold']);
});

it.each([
  ['a heredoc', 'a_spec.rb', " it 'adds' do¦+  text = <<~TEXT¦+    skip 'slow'¦+  TEXT¦ end"],
  ['a regular expression', 'a.test.js', " it('adds', () => {¦+  const pattern = /it.skip/;¦ });"],
])('needs the parser to see that %s is not code', async (_, path, lines) => {
  expect(await verdictsOn(path, lines)).toEqual(['pass', 'hold']);
});
