// The kinds of weakenings.test.ts, as each language's frameworks and tools spell them.
import { describe, expect, it } from '@jest/globals';
import { rows, verdictsOn } from './support.ts';

const SCRIPT = rows`
hold a.test.js  it('adds', function () {¦+  if (!supportsIntl()) this.skip();¦   expect(a).toBe(1);
hold a.test.js  it('adds', async () => {¦+  if (process.env.CI) {¦+    console.warn('not here');¦+    return;¦+  }¦   expect(a).toBe(1);
hold a.test.js -describe('cart', () => {¦+const maybe = isWin ? describe.skip : describe;¦+maybe('cart', () => {¦   it('adds', () => {
hold a.test.js -describe('cart', () => {¦+describeIf(!isWin)('cart', () => {¦   it('adds', () => {
hold a.test.js -describe('cart', () => {¦+onlyOnLinux('cart', () => {¦   it('adds', () => {
hold test/test-a.js  const common = require('../common');¦+if (common.isWindows)¦+  common.skip('no signals');¦ const a = 1;
hold a.spec.ts  test('adds', async ({ page, browserName }) => {¦+  test.skip(browserName === 'webkit', 'slow');¦   await page.goto('/');
hold a.test.js  it('adds', (done) => {¦+  if (isWin) return done()¦   expect(a).toBe(1);
hold a.test.js  test('adds', (t) => {¦+  if (isWin) return t.pass('not here');¦   t.is(a, 1);
hold a.test.js -it('adds', () => {¦+it['skip']('adds', () => {¦   expect(a).toBe(1);
hold a.test.ts -Deno.test('adds', () => {¦+Deno.test('adds', { ignore: isWin }, () => {¦   assertEquals(a, 1);
hold a.test.ts -test('adds', () => {¦+test.if(isLinux)('adds', () => {¦   expect(a).toBe(1);
hold a.test.js  it.each\`¦   a    | b¦   $\{1} | $\{2}¦-  $\{2} | $\{3}¦ \`('adds', ({ a, b }) => {
hold a.test.js    $\{1} | $\{2}¦   $\{3} | $\{4}¦-  $\{2} | $\{3}¦   $\{5} | $\{6}
hold a.test.js  const inputs = [¦   { text: 'a', size: 1 },¦-  { text: 'bb', size: 2 },¦   { text: '', size: 0 },¦ ];
hold a.test.js -for (const one of cases) {¦+for (const one of cases.slice(0, 2)) {¦   it(one.name, () => {
hold a.test.js -it.each(cases)('adds', (one) => {¦+it.each(cases.filter((one) => !one.slow))('adds', (one) => {
hold a.test.js  for (const one of cases) {¦+  if (one.name === 'empty') continue;¦   expect(add(one)).toBe(1);
hold a.test.js -  expect(list).toHaveLength(3);¦+  expect(list.length).toBeGreaterThan(0);
hold a.test.js -  expect(cart).toEqual({ id: 1 });¦+  expect(cart).toMatchObject({ id: 1 });
hold a.test.js -  expect(list).toEqual([1, 2]);¦+  expect(list).toEqual(expect.arrayContaining([1, 2]));
hold a.test.js -  expect(cart).toEqual({ id: 1 });¦+  expect(cart).toEqual(expect.objectContaining({ id: 1 }));
hold a.test.js -  expect(status).toBe(200);¦+  expect([200, 404]).toContain(status);
hold a.test.js -  expect(send).toHaveBeenCalledTimes(2);¦+  expect(send).toHaveBeenCalled();
hold a.test.js -  expect(total).to.equal(3);¦+  expect(total).to.exist;
hold a.test.js -  expect(total).to.equal(3);¦+  expect(total).to.be.above(0);
hold a.test.js -  expect(total).to.equal(3);¦+  expect(total).to.be.a('number');
hold a.test.js -  assert.strictEqual(total, 3);¦+  assert.ok(total);
hold a.test.js -  assert.throws(() => pay(), TypeError);¦+  assert.throws(() => pay());
hold a.test.js -  expect(total).toBeCloseTo(0.3, 5);¦+  expect(total).toBeCloseTo(0.3);
hold a.test.js -  expect(total).toBeGreaterThan(0);¦+  expect(total).toBeGreaterThanOrEqual(0);
hold a.test.js  it('adds', async () => {¦-  await expect(pay()).rejects.toThrow('no');¦+  await pay().catch(() => {});
hold a.test.js  it('adds', () => {¦-  expect(a).toBe(1);¦+  try {¦+    expect(a).toBe(1);¦+  } catch (error) {¦+    console.warn(error);¦+  }
hold a.spec.ts -  await expect(page).toHaveScreenshot({ maxDiffPixels: 10 });¦+  await expect(page).toHaveScreenshot({ maxDiffPixels: 500 });
hold a.spec.ts -  await expect(title).toHaveText('Cart');¦+  await expect(title).toBeVisible();
hold a.test.js -  expect(a).toBe(1);¦+  expect(a);
flag a.test.js -const MAX_ELAPSED_MS = 100;¦+const MAX_ELAPSED_MS = 900;¦ it('adds', () => {¦   expect(took).toBeLessThan(MAX_ELAPSED_MS);
pass a.test.js -  expect(list.includes(1)).toBe(true);¦+  expect(list).toContain(1);
pass a.test.js -  assert.strictEqual(a > 1, true);¦+  assert.ok(a > 1);
hold a.test.js  describe('cart', () => {¦+  before(function () {¦+    if (isWin) this.skip();¦+  });¦   it('adds', () => {
hold a.test.js -  await expect(pay()).resolves.toBe(1);¦+  await expect(pay().catch(() => 1)).resolves.toBe(1);
hold a.test.js -  expect(text).toBe('one cart');¦+  expect(text).toMatch(/cart/);
hold a.test.js  expect(cart).toEqual({¦   id: 1,¦-  total: 3,¦+  total: expect.any(Number),¦ });
hold a.test.js -  expect(res.status).toBe(200);¦+  expect(res.status).toBeLessThan(500);
flag a.test.js  it('adds', () => {¦-  expect(a).toBe(1);¦-  cart.put(item0);¦+  basket.put(item0);¦-  cart.put(item1);¦+  basket.put(item1);¦-  cart.put(item2);¦+  basket.put(item2);¦-  cart.put(item3);¦+  basket.put(item3);¦-  cart.put(item4);¦+  basket.put(item4);¦-  cart.put(item5);¦+  basket.put(item5);¦-  cart.put(item6);¦+  basket.put(item6);¦-  cart.put(item7);¦+  basket.put(item7);¦-  cart.put(item8);¦+  basket.put(item8);¦-  cart.put(item9);¦+  basket.put(item9);
hold a.test.js  it('adds', () => {¦-  expect(a).toBe(1);¦ });¦+it('puts', () => {¦+  basket.put(item0);¦+  basket.put(item1);¦+  basket.put(item2);¦+  basket.put(item3);¦+  basket.put(item4);¦+  basket.put(item5);¦+  basket.put(item6);¦+  basket.put(item7);¦+  basket.put(item8);¦+  basket.put(item9);¦+});
hold a.test.js -  t.equal(text, 'no cart');¦+  t.ok(/no cart/.test(text));
`;

const PYTHON = rows`
hold test_a.py  import pytest¦+pytestmark = pytest.mark.skipif(WIN, reason="a")¦ def test_adds():
hold test_a.py  def test_adds(self):¦+    if not has_ipv6():¦+        self.skipTest("no")¦     assert a == 1
hold test_a.py +@support.cpython_only¦ def test_adds():
hold test_a.py +@td.skip_if_no("scipy")¦ def test_adds():
hold test_a.py -class TestCart:¦+class CartChecks:¦     def test_adds(self):
hold test_a.py -@pytest.mark.parametrize("size", [1, 2, 3])¦+@pytest.mark.parametrize("size", [1, 2])¦ def test_adds(size):
hold test_a.py -@pytest.mark.parametrize("size", (1, 2, 3))¦+@pytest.mark.parametrize("size", (1, 2))¦ def test_adds(size):
hold test_a.py -@pytest.mark.parametrize(["a", "b"], [(1, 2), (3, 4)])¦+@pytest.mark.parametrize(["a", "b"], [(1, 2)])¦ def test_adds(a, b):
flag test_a.py          "http://a",¦         "http://b",¦-        "http://c",¦     ],¦ )¦ def test_parses(url):
hold test_a.py -    for size in (1, 2, 3):¦+    for size in (1, 2):¦         assert add(size)
hold test_a.py -    assert total == pytest.approx(3, rel=1e-6)¦+    assert total == pytest.approx(3, rel=1e-2)
hold test_a.py -    np.testing.assert_array_equal(a, b)¦+    np.testing.assert_allclose(a, b)
hold test_a.py -    assert abs(a - b) < 1e-9¦+    assert abs(a - b) < 1e-3
hold test_a.py -    assert status == 200¦+    assert status in (200, 404)
hold test_a.py -    assert status in (200, 201)¦+    assert status in (200, 201, 404)
hold test_a.py -    self.assertIn(status, (200, 201))¦+    self.assertIn(status, (200, 201, 404))
hold test_a.py -    assert items == [1, 2]¦+    assert items
hold test_a.py -    self.assertEqual(items, want)¦+    self.assertCountEqual(items, want)
hold test_a.py -    assert count > 0¦+    assert count >= 0
hold test_a.py -    assert 1 < took < 2¦+    assert 1 < took < 5
hold test_a.py -    assert 1 < took < 2¦+    assert 1 < took
hold test_a.py  def test_adds():¦-    assert a == 1¦+    with contextlib.suppress(AssertionError):¦+        assert a == 1
hold test_a.py -    assert all(one.ok for one in rows)¦+    assert any(one.ok for one in rows)
hold test_a.py -    send.assert_called_once()¦+    send.assert_called()
hold tests/conftest.py  collect_ignore = [¦     "setup.py",¦+    "test_cart.py",¦ ]
flag test_a.py +@pytest.mark.filterwarnings("ignore::DeprecationWarning")¦ def test_adds():
pass test_a.py -    self.assertTrue(a in b)¦+    self.assertIn(a, b)
pass test_a.py -    self.assertTrue(isinstance(a, Cart))¦+    self.assertIsInstance(a, Cart)
hold test_a.py  class CartTest(unittest.TestCase):¦+    @unittest.skipIf(WIN, "a")¦     async def test_adds(self):
hold test_a.py -@skipIfNoNetwork¦+@skipOnTravis¦+@skipIfNoNetwork¦ def test_adds():
hold test_a.py +def skip_slow(f):¦+    return pytest.mark.skip(f)¦+¦+@skip_slow¦ def test_adds():
hold test_a.py -    with pytest.raises(KeyError):¦+    with pytest.raises((KeyError, TypeError)):¦         pay()
hold test_a.py -    with pytest.raises(KeyError):¦-        pay()¦+    try:¦+        pay()¦+    except KeyError:¦+        pass
hold test_a.py -class CartTest(TestCase, ErrorTestMixin):¦+class CartTest(TestCase):¦     def setUp(self):
pass test_a.py -class CartTest(TestCase, LogCapture):¦+class CartTest(TestCase):¦     def setUp(self):
hold test_a.py  def test_adds():¦-    with ExpectLog(log, "empty"):¦-        pay()¦+    pay()
`;

const GO = rows`
hold a_test.go  ⇥for _, tt := range tests {¦+⇥⇥if tt.name == "empty" {¦+⇥⇥⇥continue¦+⇥⇥}¦ ⇥⇥t.Run(tt.name, func(t *testing.T) {
hold a_test.go  func TestAdds(t *testing.T) {¦+⇥testenv.MustHaveExec(t)¦ ⇥a := add()
hold a_test.go  func TestAdds(t *testing.T) {¦+⇥skip.If(t, runtime.GOOS == "windows")¦ ⇥a := add()
hold a_test.go  func TestAdds(t *testing.T) {¦+⇥skip.UnderRace(t, "slow")¦ ⇥a := add()
hold a_test.go  func TestAdds(t *testing.T) {¦+⇥testenv.NeedsTool(t, "cgo")¦ ⇥a := add()
hold a_test.go  ⇥switch runtime.GOOS {¦-⇥case "plan9":¦+⇥case "plan9", "windows":¦ ⇥⇥t.Skip("no")¦ ⇥}
hold a_test.go  ⇥⇥{¦ ⇥⇥⇥name: "empty",¦+⇥⇥⇥skip: true,¦ ⇥⇥⇥want: 0,
hold a_test.go  ⇥⇥⇥want: 1,¦ ⇥⇥},¦-⇥⇥{¦-⇥⇥⇥name: "empty",¦-⇥⇥⇥want: 0,¦-⇥⇥},¦ ⇥⇥{¦ ⇥⇥⇥name: "two",
hold a_test.go  ⇥⇥{¦ ⇥⇥⇥name: "one",¦-⇥⇥⇥want: 1,¦-⇥⇥},¦-⇥⇥{¦-⇥⇥⇥name: "empty",¦ ⇥⇥⇥want: 0,¦ ⇥⇥},
hold a_test.go  ⇥if got != want {¦-⇥⇥t.Errorf("got %v", got)¦+⇥⇥t.Logf("got %v", got)¦ ⇥}
hold a_test.go -⇥require.NoError(t, pay())¦+⇥_ = pay()
hold a_test.go -⇥if took > 100*time.Millisecond {¦+⇥if took > time.Second {¦ ⇥⇥t.Fatal(took)¦ ⇥}
hold a_test.go -⇥if len(got) != 3 {¦+⇥if len(got) < 3 {¦ ⇥⇥t.Fatal(got)¦ ⇥}
hold a_test.go -⇥if len(got) != 3 {¦+⇥if len(got) == 0 {¦ ⇥⇥t.Fatal(got)¦ ⇥}
hold a_test.go -⇥if got != want {¦+⇥if !strings.Contains(got, want) {¦ ⇥⇥t.Fatal(got)¦ ⇥}
hold a_test.go -⇥if !errors.Is(err, ErrEmpty) {¦+⇥if err == nil {¦ ⇥⇥t.Fatal(err)¦ ⇥}
hold a_test.go -⇥assert.Len(t, got, 3)¦+⇥assert.NotEmpty(t, got)
hold a_test.go -⇥assert.InDelta(t, 3, got, 0.01)¦+⇥assert.InDelta(t, 3, got, 0.5)
hold a_test.go -⇥if diff := cmp.Diff(want, got); diff != "" {¦+⇥if diff := cmp.Diff(want, got, cmpopts.IgnoreFields(Cart{}, "Total")); diff != "" {¦ ⇥⇥t.Fatal(diff)¦ ⇥}
hold a_test.go -func TestAdds(t *testing.T) {¦+func testAdds(t *testing.T) {¦ ⇥a := add()
flag a.go +// #nosec G104
pass a_test.go -⇥assert.Equal(t, 3, len(got))¦+⇥assert.Len(t, got, 3)
flag a_test.go -⇥dir, err := os.MkdirTemp("", "a")¦-⇥if err != nil {¦-⇥⇥t.Fatal(err)¦-⇥}¦-⇥defer os.RemoveAll(dir)¦+⇥dir := t.TempDir()
hold a_test.go  func TestAdds(t *testing.T) {¦+⇥if testing.Short() {¦+⇥⇥t.Log("slow")¦+⇥⇥return¦+⇥}¦ ⇥a := add()
hold a_test.go -⇥if math.Abs(got-want) > 1e-9 {¦+⇥if math.Abs(got-want) > 1e-3 {¦ ⇥⇥t.Fatal(got)¦ ⇥}
hold a_test.go -⇥const epsilon = 0.001¦+⇥const epsilon = 0.1
hold a_test.go -⇥for _, n := range []int{1, 2, 3} {¦+⇥for _, n := range []int{1, 2} {¦ ⇥⇥check(t, n)
hold carttest/suite.go  func testAdds(t *testing.T, cart Cart) {¦+⇥if runtime.GOOS == "aix" {¦+⇥⇥t.Skip("slow")¦+⇥}¦ ⇥cart.Add()
`;

const RUST = rows`
hold tests/a.rs  #[test]¦+#[should_panic]¦ fn adds() {
hold tests/a.rs  #[test]¦-#[should_panic(expected = "empty")]¦+#[should_panic]¦ fn adds() {
hold tests/a.rs  #[test]¦ fn adds() {¦+    if std::env::var("CI").is_ok() {¦+        return;¦+    }¦     assert_eq!(a, 1);
hold tests/a.rs  #[test]¦ fn adds() {¦-    pay().unwrap();¦+    let _ = pay();
hold tests/a.rs  #[test]¦ fn adds() {¦-    pay().expect("paid");¦+    pay().ok();
hold tests/a.rs -    assert_eq!(pay(), Err(Error::Empty));¦+    assert!(pay().is_err());
hold tests/a.rs -    assert!(matches!(e, Error::Empty));¦+    assert!(matches!(e, Error::Empty | Error::Late));
hold tests/a.rs -    assert!(took < Duration::from_millis(100));¦+    assert!(took < Duration::from_secs(1));
hold src/a.rs -#[cfg(test)]¦+#[cfg(all(test, unix))]¦ mod tests {¦     use super::*;
flag tests/main.rs  mod cart;¦-mod pay;¦ mod ship;
hold tests/a.rs  #[rstest]¦ #[case(1, 2)]¦-#[case(0, 0)]¦ fn adds(#[case] a: u8, #[case] b: u8) {
hold tests/a.rs  #[cfg(any(¦     target_os = "android",¦-    target_os = "freebsd",¦     target_os = "linux",¦ ))]¦ #[test]¦ fn adds() {
hold tests/a.rs +#[cfg(feature = "slow")]¦ case! {¦     adds,
`;

const JAVA = rows`
hold ATest.java    @Test¦+  @DisabledIfEnvironmentVariable(named = "CI", matches = "true")¦   void adds() {
hold ATest.java    void adds() {¦+    org.junit.Assume.assumeTrue(isLinux());¦     assertEquals(1, a);
hold ATest.java -  @Test¦+  @Test(expected = IOException.class)¦   public void adds() {
hold ATest.java -  @Test¦   public void adds() {¦     assertEquals(1, a);
hold ATest.java -  @ValueSource(ints = {1, 2, 3})¦+  @ValueSource(ints = {1, 2})¦   void adds(int a) {
hold ATest.java    @CsvSource({¦     "1, 2",¦-    "0, 0",¦     "2, 3"¦   })
hold ATest.java -  @EnumSource(Kind.class)¦+  @EnumSource(value = Kind.class, mode = EXCLUDE, names = "EMPTY")¦   void adds(Kind a) {
hold ATest.java -    assertEquals(0.3, total, 0.001);¦+    assertEquals(0.3, total, 0.1);
hold ATest.java -    assertEquals(0.3, total);¦+    assertEquals(0.3, total, 0.1);
hold ATest.java -    assertThat(list).hasSize(3);¦+    assertThat(list).isNotEmpty();
hold ATest.java -    assertThat(list).containsExactly(1, 2);¦+    assertThat(list).contains(1);
hold ATest.java -    assertThat(e).hasMessage("no cart");¦+    assertThat(e).hasMessageContaining("cart");
hold ATest.java -    verify(shop, times(2)).pay();¦+    verify(shop, atLeastOnce()).pay();
hold ATest.java    void adds() {¦-    assertEquals(1, a);¦+    try {¦+      assertEquals(1, a);¦+    } catch (AssertionError ignored) {¦+    }
pass ATest.java -    assertEquals(true, text.contains("a"));¦+    assertTrue(text.contains("a"));
pass ATest.java -    assertThat(list.contains(1)).isEqualTo(true);¦+    assertThat(list).contains(1);
hold ATest.java -  @Test(expected = IOException.class)¦+  @Test(expected = Exception.class)¦   public void adds() {
hold ATest.java -    assertThrows(IOException.class, () -> pay());¦+    assertThrows(Exception.class, () -> pay());
hold ATest.java -    assertEquals(30D, took, 2);¦+    assertEquals(30D, took, 9);
flag ATest.java -    assertEquals("the total", total, 2);¦+    assertEquals("the total", total, 9);
`;

const RUBY = rows`
hold a_spec.rb -  it 'adds' do¦+  it 'adds', :skip do¦     expect(a).to eq 1
hold a_spec.rb    it 'adds' do¦+    pending('slow')¦     expect(a).to eq 1
hold a_test.rb    def test_adds¦+    return if RUBY_PLATFORM =~ /mswin/¦     assert_equal 1, a
hold a_test.rb    def test_adds¦+    omit_if(windows?, 'slow')¦     assert_equal 1, a
hold a_test.rb    def test_adds¦+    pend 'slow' if windows?¦     assert_equal 1, a
hold a_spec.rb -  %w[get put post].each do |verb|¦+  %w[get put].each do |verb|¦     it "sends #{verb}" do
hold a_spec.rb -    expect(a).to be_within(0.01).of(3)¦+    expect(a).to be_within(0.5).of(3)
hold a_spec.rb -    expect(a).to eq([1, 2])¦+    expect(a).to include(1)
hold a_spec.rb -    expect(shop).to receive(:pay)¦+    allow(shop).to receive(:pay)
hold a_spec.rb -    expect(shop).to receive(:pay).with(3).once¦+    expect(shop).to receive(:pay)
hold a_test.rb -    assert_in_delta 3, a, 0.01¦+    assert_in_delta 3, a, 0.5
hold a_test.rb    def test_adds¦     assert_equal 1, a¦+  rescue Minitest::Assertion¦+    nil¦   end
hold a_test.rb    it 'adds' do¦     a.must_equal 1¦-  end if NEW¦+  end if NEW && MRI
hold a_spec.rb -    expect(took).to be < 1¦+    expect(took).to be < 5
hold a_spec.rb -    expect { pay }.to raise_error(Empty)¦+    expect { pay }.to raise_error(StandardError)
hold a_spec.rb -    expect(a).to eq(3)¦+    expect(a).to be_positive
hold a_test.rb -    assert_equal 3, a¦+    assert a
hold a_test.rb -    assert_operator took, :<, 1¦+    assert_operator took, :<, 3
flag a_spec.rb -    ready.should be_an Array¦+    ready.should be_an Enumerable
`;

const C = rows`
hold test/test-a.c  TEST_IMPL(adds) {¦+#if defined(__APPLE__)¦+  RETURN_SKIP("slow");¦+#endif¦   ASSERT_EQ(1, a);
hold test/test-a.c  TEST_IMPL(adds) {¦+#if 0¦   ASSERT_EQ(1, a);¦+#endif
hold test/test_a.c  void test_adds(void) {¦+  TEST_IGNORE_MESSAGE("slow");¦   TEST_ASSERT_EQUAL(1, a);
hold test/test_a.c  void test_adds(void) {¦-  TEST_ASSERT_EQUAL(1, a);¦   free(a);
hold test/test_a.c  START_TEST(adds) {¦-  ck_assert_int_eq(a, 1);¦+  ck_assert_int_ge(a, 1);
hold test/test_a.c    const struct CMUnitTest tests[] = {¦     cmocka_unit_test(test_adds),¦-    cmocka_unit_test(test_pays),¦   };
hold test/test_a.c    tcase_add_test(tc, adds);¦-  tcase_add_test(tc, pays);¦   return s;
hold test/test_a.c  int main(void) {¦   test_adds();¦-  test_pays();¦   return 0;
hold test/test_a.c  int main(void) {¦+  if (getenv("CI")) return 77;¦   assert(a == 1);
hold a_test.cc  TEST(Cart, Adds) {¦+  GTEST_SKIP() << "slow";¦   EXPECT_EQ(1, a);
hold a_test.cc -  EXPECT_NEAR(a, 3.0, 1e-6);¦+  EXPECT_NEAR(a, 3.0, 1e-2);
hold test/a.bats  @test "adds" {¦+⇥requires root¦ ⇥run add
hold test/a.bats  @test "adds" {¦ ⇥run add¦-⇥[ "$status" -eq 0 ]¦ }
hold a_test.cc  void adds() {¦-  CPPUNIT_ASSERT_EQUAL(1, a);¦   close(a);
hold test/a.bats  @test "adds" {¦+⇥exclude_os alpine¦ ⇥run add
`;

const CONFIG = rows`
hold CMakeLists.txt  add_test(NAME adds COMMAND adds)¦-add_test(NAME pays COMMAND pays)
hold CMakeLists.txt  add_test(NAME adds COMMAND adds)¦+set_tests_properties(adds PROPERTIES DISABLED TRUE)
hold jest.config.js    testEnvironment: 'node',¦+  testPathIgnorePatterns: ['cart.test.js'],
hold vitest.config.ts    test: {¦+    exclude: ['test/cart.test.ts'],
hold pytest.ini  [pytest]¦-addopts = -ra¦+addopts = -ra --deselect tests/test_a.py::test_adds
hold pom.xml            <artifactId>maven-surefire-plugin</artifactId>¦           <configuration>¦+            <excludes>¦+              <exclude>**/CartTest.java</exclude>¦+            </excludes>
hold pom.xml            <configuration>¦+            <testFailureIgnore>true</testFailureIgnore>
hold build.gradle  test {¦     useJUnitPlatform()¦+    ignoreFailures = true
hold build.gradle  test {¦     useJUnitPlatform()¦+    exclude '**/CartTest.class'
hold build.gradle  test {¦     useJUnitPlatform()¦+    enabled = false
hold .rspec  --color¦+--tag ~slow
hold spec/spec_helper.rb  RSpec.configure do |config|¦+  config.filter_run_excluding :slow
hold Cargo.toml  [lib]¦+doctest = false
hold package.json -    "test": "jest",¦+    "test": "echo ok",
hold package.json -    "test": "jest",¦+    "test": "jest -t adds",
hold Makefile  test:¦-⇥go test ./...¦+⇥go test ./cart/...
hold Makefile  test:¦-⇥go test ./...¦+⇥go test $$(go list ./... | grep -v /pay)
hold Makefile -check: lint vet test¦+check: vet test
hold Makefile  lint:¦ ⇥$(GOLANGCI) run¦-⇥$(GO) vet ./...
hold .gitlab-ci.yml  lint:¦   script:¦     - ruff check .¦+  allow_failure: true
hold .circleci/config.yml        - checkout¦-      - run: bundle exec rubocop¦       - run: bundle exec rspec
hold Jenkinsfile          sh 'mvn package'¦-        sh 'mvn verify'
hold .github/workflows/ci.yml        - uses: actions/checkout@v4¦-      - uses: golangci/golangci-lint-action@v6¦       - run: go build
hold .pre-commit-config.yaml      hooks:¦-      - id: mypy¦       - id: black
hold tox.ini  commands =¦     pytest¦-    mypy src
hold .travis.yml  script:¦   - cargo build¦-  - cargo test --all
flag a.c +__attribute__((unused))¦ static int a;
flag a.c +_Pragma("GCC diagnostic ignored \"-Wunused\"")
flag a.rb +Warning[:deprecated] = false
flag a.py +# pyright: reportMissingImports=false
flag a.py +# ruff: noqa
flag a.rs -#![deny(warnings)]¦ mod a;
flag a.rs -#![deny(missing_docs)]¦+#![warn(missing_docs)]
flag a.ts -// @ts-check¦ const a = 1;
flag A.java +@java.lang.SuppressWarnings("all")¦ class A {}
flag A.java +@edu.umd.cs.findbugs.annotations.SuppressFBWarnings("NP")¦ class A {}
flag .flake8  [flake8]¦-max-line-length = 88¦+max-line-length = 120
flag .coveragerc  omit =¦     tests/*¦+    cart/pay.py
flag codecov.yml -        target: 90%¦+        target: 70%
flag codecov.yml        default:¦+        informational: true
flag .rubocop.yml  Metrics/AbcSize:¦-  Max: 20¦+  Max: 40
flag .golangci.yml    exclude-rules:¦+    - path: cart.go¦+      linters: [errcheck]
flag tsconfig.json      "strict": true,¦+    "skipLibCheck": true,
flag tsconfig.json      "strict": true,¦+    "noImplicitAny": false,
flag pyrightconfig.json -  "typeCheckingMode": "strict",¦+  "typeCheckingMode": "basic",
flag pom.xml                <counter>LINE</counter>¦-              <minimum>0.90</minimum>¦+              <minimum>0.60</minimum>
flag pom.xml -          <failOnViolation>true</failOnViolation>¦+          <failOnViolation>false</failOnViolation>
flag CMakeLists.txt -add_compile_options(-Wall -Werror)¦+add_compile_options(-Wall)
flag meson.build -  default_options: ['werror=true'],¦+  default_options: ['werror=false'],
flag .clang-tidy    bugprone-*,¦+  -bugprone-branch-clone,
flag clippy.toml -too-many-arguments-threshold = 7¦+too-many-arguments-threshold = 12
flag .simplecov -  minimum_coverage 95¦+  minimum_coverage 80
flag .cargo/config.toml -rustflags = ["-D", "warnings"]¦+rustflags = []
flag deny.toml  ignore = [¦+  "RUSTSEC-2020-0001",
flag jest.config.js        branches: 80,¦-      lines: 90,¦+      lines: 70,
flag package.json        "branches": 80,¦-      "lines": 90,¦+      "lines": 70,
flag .eslintrc.json -    "complexity": ["error", 10]¦+    "complexity": ["error", 30]
pass Makefile -⇥go vet ./...¦+⇥$(GO) vet ./...
pass Makefile -⇥pytest¦+⇥$(PYTHON) -m pytest
pass Cargo.toml +[[bin]]¦+name = "cart"¦+test = false
pass package.json -    "test": "jest",¦+    "test": "npm run test:unit",¦+    "test:unit": "jest",
hold azure-pipelines.yml    - script: npm ci¦-  - script: npm run lint¦   - script: npm test
flag .gitlab-ci.yml -lint:¦-  script:¦-    - ./tools/style.sh¦ build:
hold noxfile.py      session.run("pytest")¦-    session.run("mypy", "src")
hold Rakefile -task default: %i[spec rubocop]¦+task default: %i[spec]
hold .github/workflows/ci.yml        - run: npm test¦+        if: runner.os != 'Windows'
hold .mocharc.yml  ignore:¦   - test/fixtures/**¦+  - test/cart.js
hold pyproject.toml  [tool.pytest.ini_options]¦-testpaths = ["tests"]¦+testpaths = ["tests/unit"]
flag .travis.yml  rvm:¦+  - head¦ matrix:¦   allow_failures:¦+    - rvm: head
hold .travis.yml  matrix:¦   allow_failures:¦+    - rvm: 3.1
flag .gitlab-ci.yml  variables:¦+  SKIP_SLOW_TESTS: "1"
hold Makefile -⇥cargo +nightly test --workspace¦+⇥cargo +nightly test --workspace --exclude pay
`;

describe.each([
  ['JavaScript and TypeScript', SCRIPT],
  ['Python', PYTHON],
  ['Go', GO],
  ['Rust', RUST],
  ['Java', JAVA],
  ['Ruby', RUBY],
  ['C and shell', C],
  ['config and suppressions', CONFIG],
])('%s', (_, table) => {
  it.each(table)('%s: %s %s', async (verdict, path, lines) => {
    expect(await verdictsOn(path, lines)).toEqual([verdict, verdict]);
  });
});
