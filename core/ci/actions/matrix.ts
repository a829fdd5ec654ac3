// The legs of a job's matrix, and the names that GitHub gives them.
import { render, resolve, type ExpressionScope } from './expressions.ts';
import { isMap, type WorkflowJob, type Yaml, type YamlMap } from './model.ts';

export interface MatrixLeg {
  /** The `matrix` context. Empty for a job without one. */
  values: YamlMap;
  /** The check's name. Undefined when it depends on something unknown. */
  name: string | undefined;
}

/** GitHub's limit. The product may be larger before `exclude` has thinned it. */
const MAX_LEGS = 256;
const MAX_PRODUCT = 4 * MAX_LEGS;

/** Null when the matrix is worked out during the run. */
export function legsOf(job: WorkflowJob, scope: ExpressionScope = {}): MatrixLeg[] | null {
  if (job.matrix === null) return [{ values: {}, name: render(job.name, scope) }];
  const matrix = resolve(job.matrix, scope);
  const legs = isMap(matrix) ? expand(matrix) : null;
  if (!legs) return null;
  return legs.map(({ values, shown }) => {
    const name = render(job.name, { ...scope, whole: { ...scope.whole, matrix: values } });
    const suffix = /\$\{\{[^}]*matrix/.test(job.name) ? '' : ` (${wordsOf(shown).join(', ')})`;
    return { values, name: name && name + suffix };
  });
}

/** `shown` are the values that a leg's name lists, which leaves out those that `include` adds to it. */
function expand({ include, exclude, ...axes }: YamlMap): { values: YamlMap; shown: YamlMap }[] | null {
  let product: YamlMap[] = Object.keys(axes).length > 0 ? [{}] : [];
  for (const [key, choices] of Object.entries(axes)) {
    if (!Array.isArray(choices) || product.length * choices.length > MAX_PRODUCT) return null;
    product = product.flatMap((leg) => choices.map((choice) => ({ ...leg, [key]: choice })));
  }
  const [included, excluded] = [mapsIn(include), mapsIn(exclude)];
  if (included.length + excluded.length > MAX_PRODUCT) return null;

  const originals = product
    .filter((leg) => !excluded.some((unwanted) => covers(leg, unwanted)))
    .map((shown) => ({ values: { ...shown }, shown }));
  const added = included.flatMap((extra) => {
    const onAxes = Object.fromEntries(Object.entries(extra).filter(([key]) => Object.hasOwn(axes, key)));
    const extended = originals.filter(({ shown }) => covers(shown, onAxes));
    for (const leg of extended) leg.values = { ...leg.values, ...extra };
    return extended.length > 0 ? [] : [{ values: extra, shown: extra }];
  });
  return originals.length + added.length > MAX_LEGS ? null : [...originals, ...added];
}

function mapsIn(list: Yaml | undefined): YamlMap[] {
  return Array.isArray(list) ? list.filter(isMap) : [];
}

function covers(value: Yaml | undefined, part: Yaml): boolean {
  if (isMap(part)) return isMap(value) && Object.entries(part).every(([key, inner]) => covers(value[key], inner));
  return JSON.stringify(value) === JSON.stringify(part);
}

function wordsOf(value: Yaml): string[] {
  if (value === null || value === '') return [];
  return typeof value === 'object' ? Object.values(value).flatMap(wordsOf) : [String(value)];
}
