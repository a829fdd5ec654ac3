// Each weakening stands beside an edit that looks like it and must get a lighter verdict.
import { describe, expect, it } from '@jest/globals';
import { rows, verdictsOn } from './support.ts';

const SKIPS = rows`
hold test_a.py  def test_adds():¦+    xfail("slow")¦     assert a == 1
hold test_a.py -@pytest.mark.xfail(reason="a")¦+@pytest.mark.skip(reason="a")¦ def test_adds():
pass test_a.py -@pytest.mark.skip(reason="a")¦+@pytest.mark.xfail(reason="a")¦ def test_adds():
hold test_a.py +@dec.knownfailureif(WIN)¦ def test_adds():
hold a_test.go  func (s *Suite) TestAdds(c *C) {¦+⇥c.Skip("slow")¦ ⇥a := add()
hold a_test.go  func TestAdds(t *testing.T) {¦+⇥helpers.SkipWindows(t)¦ ⇥a := add()
pass a_test.go  func TestAdds(t *testing.T) {¦+⇥reader.SkipSpaces(text)¦ ⇥a := add()
hold tests/a.rs -#[browser_test]¦+#[browser_test(ignore)]¦ fn adds() {
hold ATest.java -  @Test¦+  @Test @Ignore¦   public void adds() {
hold ATest.java -  @Test(groups = "unit")¦+  @Test(groups = {"unit", "broken"})¦   public void adds() {
flag ATest.java -  @Test(groups = "unit")¦+  @Test(groups = {"unit", "online"})¦   public void adds() {
hold a_spec.rb -  it 'adds' do¦+  it 'adds', :flaky do¦     expect(a).to eq 1
flag a_spec.rb -  it 'adds' do¦+  it 'adds', :online do¦     expect(a).to eq 1
pass a_spec.rb -  it 'adds', :flaky do¦+  it 'adds' do¦     expect(a).to eq 1
hold test/excludes/CartTest.rb +exclude :test_adds, "slow"
hold a.test.js  it('adds', () => {¦+  if (isWin) return true;¦   expect(a).toBe(1);
flag a.test.js  function isReady(cart) {¦+  if (cart.paid) return true;¦   return cart.size > 0;
flag tests/a.rs -const RUNS: bool = cfg!(unix);¦+const RUNS: bool = cfg!(target_os = "linux");
flag test_a.py  from cart import CartTests¦+CartTests.test_adds = lambda self: None
flag tests/a.rs  fn find(files: &[Path]) {¦-    if files[0] == wanted {¦+    if files[0].ends_with(wanted) {¦         return;
flag test/skiplist.txt  cart/adds¦+cart/pays
pass test/skiplist.txt  cart/adds¦+# Sorted by name.
flag test/cases.yml  - name: adds¦+  skip: true
pass test/cases.yml  - name: adds¦+  skip: false
`;

const REMOVALS = rows`
hold ATest.java -  public void testAdds() {¦-    add();¦-  }
hold ATest.java -  @Test¦   public void testAdds() {¦     assertEquals(1, a);
hold a.test.js -QUnit.test('adds', () => {¦-  add();¦-});
hold a_spec.rb    describe 'cart' do¦-    it_behaves_like 'a list'¦   end
hold AllTests.java  @SuiteClasses({¦   CartTest.class,¦-  PayTest.class,¦   ShipTest.class¦ })
hold AllTests.java  @SelectClasses({¦   Cart.class,¦-  Pay.class,¦   Ship.class¦ })
hold a_test.go  func TestAdds(t *testing.T) {¦ ⇥cases := [][]int{¦ ⇥⇥{1, 2, 3},¦-⇥⇥{2, 2, 4},¦+⇥⇥// {2, 2, 4},¦ ⇥}
pass a_test.go  func TestAdds(t *testing.T) {¦ ⇥cases := [][]int{¦ ⇥⇥{1, 2, 3},¦-⇥⇥{2, 2, 4},¦+⇥⇥{2, 2, 4}, // twice¦ ⇥}
hold test_a.py  @pytest.mark.parametrize("a,b", [¦     (1, 2),¦-    (2, 4),¦+    # (2, 4),¦ ])¦ def test_adds(a, b):
hold a_test.go  func TestAdds(t *testing.T) {¦-⇥is.NoErr(err)¦ ⇥done()
hold a.test.js  test('adds', (t) => {¦-  t.regex(text, /cart/);¦   done();
hold a.test.js  it('adds', () => {¦-  screen.getByText('Cart');¦   done();
flag a.test.js -it.skip('adds', () => {¦-  expect(a).toBe(1);¦-});
pass ATest.java    void adds() {¦-    try {¦-      pay();¦-    } catch (IOException e) {¦-      fail("unpaid");¦-    }¦+    pay();¦   }
flag test_a.py -def check_total(cart):¦-    assert cart.total == 3¦ def test_adds():¦     add()
hold test_a.py -def check_total(cart):¦-    assert cart.total == 3¦ def test_adds():¦     add()¦-    check_total(cart)
hold a.test.js  it('adds', () => {¦-  expect(total).toBe(3);¦-  expect(size).toBe(1);¦+  expect(size).toBe(2);
hold a.test.js  it('adds', () => {¦-  expect(total).toBe(3);¦+  // expect(total).toBe(3);¦+  expect(size).toBe(2);
`;

const ASSERTIONS = rows`
hold a.test.js    expect(carts).toEqual([¦     {¦-      total: 0,¦+      total: expect.any(Number),¦     },¦   ]);
hold a.test.js    expect(cart).toEqual({¦-    total: 0,¦+    total: expect.any(Number),¦     items: expect.objectContaining({ size: 0 }),¦   });
hold test_a.py -    assert took < limit¦+    assert took <= limit
pass test_a.py -    assert took <= limit¦+    assert took <= limit  # in seconds
hold test_a.py -    assert a == approx(3, 0.01)¦+    assert a == approx(3, 0.5)
hold test_a.py -    self.assertAlmostEqual(a, b, 7)¦+    self.assertAlmostEqual(a, b, 2)
pass test_a.py -    self.assertAlmostEqual(a, b, 2)¦+    self.assertAlmostEqual(a, b, 7)
hold test_a.py -    self.assertAlmostEqual(a, b)¦+    self.assertAlmostEqual(a, b, 3)
hold test_a.py -    assert names == want¦+    assert sorted(names) == sorted(want)
hold test_a.py -    assert status == 200¦+    assert status == 201 or status == 204
hold a.test.js -  expect(took).to.be.within(10, 20);¦+  expect(took).to.be.within(5, 20);
pass a.test.js -  expect(took).to.be.within(10, 20);¦+  expect(took).to.be.within(15, 20);
hold ATest.java -    assertEquals("total", want, total, 2);¦+    assertEquals("total", want, total, 9);
hold ATest.java -    assertThat(size).isZero();¦+    assertThat(size).isIn(0, 1);
hold ATest.java -    assertThrowsExactly(Empty.class, pay);¦+    assertThrows(Empty.class, pay);
hold a_spec.rb -    expect { pay }.to raise_error(Empty, 'no cart')¦+    expect { pay }.to raise_error(Empty)
hold a_test.rb -    assert_raises(Errno::EPIPE) { pay }¦+    assert_raises(Errno::EPIPE, Errno::EIO) { pay }
hold a_test.go -⇥if !strings.Contains(got, "no cart found") {¦+⇥if !strings.Contains(got, "cart") {¦ ⇥⇥t.Fatal(got)¦ ⇥}
flag a_test.go -⇥if !strings.Contains(got, "cart") {¦+⇥if !strings.Contains(got, "no cart found") {¦ ⇥⇥t.Fatal(got)¦ ⇥}
flag a_test.go -⇥if err != ErrEmpty {¦+⇥if !errors.Is(err, ErrEmpty) {¦ ⇥⇥t.Fatal(err)¦ ⇥}
hold test_a.py  def test_adds():¦     try:¦         pay()¦-    except KeyError:¦+    except (KeyError, OSError):¦         pass
flag test_a.py  import os¦ def connect():¦     try:¦         pay()¦-    except KeyError:¦+    except (KeyError, OSError):¦         pass
`;

const PIPELINES = rows`
hold .github/workflows/ci.yml        - name: Test¦+        if: matrix.os != 'windows'¦         run: npm test
flag .github/workflows/ci.yml        - name: Docs¦+        if: matrix.os != 'windows'¦         run: npm run docs¦       - run: npm test
hold .github/workflows/ci.yml  on:¦   push:¦-  pull_request:¦ jobs:
pass .github/workflows/ci.yml -on: [pull_request]¦+on: [push, pull_request]
hold .github/workflows/ci.yml      matrix:¦-      node: [18, 20, 22]¦+      node: [20, 22]
pass .github/workflows/ci.yml      matrix:¦-      node: [18, 20]¦+      node: [20, 22]
hold .github/workflows/ci.yml        - uses: shop/emulator@v2¦         with:¦-          script: ./gradlew check¦+          script: ./gradlew assemble
pass .github/workflows/ci.yml        - uses: shop/setup@v2¦         with:¦-          tools: pytest¦           level: 3
flag .github/workflows/ci.yml      steps:¦-      - name: Run lint¦-        run: ./tools/style.sh
pass .github/workflows/ci.yml      steps:¦-      - name: Checkout¦-        uses: actions/checkout@v4
hold .travis.yml  script:¦-  - ./gradlew build¦   - ./gradlew javadoc
hold .travis.yml  script:¦-  - bundle exec rake¦   - gem build
pass .travis.yml  after_success:¦-  - npm run coverage¦   - ./notify.sh
pass .travis.yml  install:¦   - pip install \¦-      pytest \¦       wheel
hold .travis.yml    allow_failures:¦-    - rvm: head¦+    - rvm: 3.1
hold tox.ini  [tox]¦-envlist = py311,flake8¦+envlist = py311
hold package.json    "scripts": {¦-    "test": "tape test/*.js",¦     "start": "node ."
flag .github/workflows/go.json  {¦-  "skipSystems": ["windows"],¦+  "skipSystems": ["windows", "macos"],
pass .github/workflows/go.json  {¦-  "skipSystems": ["windows", "macos"],¦+  "skipSystems": ["windows"],
flag check.sh -if [ "$coverage" -lt 80 ]; then¦+if [ "$coverage" -lt 70 ]; then¦   exit 1
pass check.sh -if [ "$coverage" -lt 80 ]; then¦+if [ "$coverage" -lt 90 ]; then¦   exit 1
flag circle.yml  test:¦   override:¦-    - govendor test -race .¦+    - govendor test .
flag .travis.yml  script:¦-  - ./tools/links.sh¦   - npm test
flag pom.xml    <modules>¦     <module>cart</module>¦-    <module>pay</module>
pass pom.xml    <modules>¦-    <module>pay</module>¦+    <module>payment</module>
`;

describe.each([
  ['skips', SKIPS],
  ['removals', REMOVALS],
  ['assertions', ASSERTIONS],
  ['pipelines', PIPELINES],
])('%s', (_, table) => {
  it.each(table)('%s: %s %s', async (verdict, path, lines) => {
    expect(await verdictsOn(path, lines)).toEqual([verdict, verdict]);
  });
});
