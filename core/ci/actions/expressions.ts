// GitHub's own evaluator, over contexts of which only a part is known.
import { data, Evaluator, type Expr, Lexer, Parser, wellKnownFunctions } from '@actions/expressions';
import { Grouping, Logical, Unary } from '@actions/expressions/ast';
import type { FunctionDefinition } from '@actions/expressions/funcs/info';
import { truthy } from '@actions/expressions/result';
import { isMap, type Prediction, type Yaml, type YamlMap } from './model.ts';

export interface ExpressionScope {
  /** Contexts that are known in part: a key that is missing is unknown. */
  partial?: YamlMap;
  /** Contexts that are known whole, such as `matrix`: a key that is missing is null. */
  whole?: YamlMap;
  /** Whether the jobs that this one needs succeed. None of them is taken to fail. */
  success?: Prediction;
}

const CONTEXTS = 'github needs strategy matrix inputs vars env secrets steps job runner'.split(' ');
const EXPRESSION = /\$\{\{((?:'[^']*'|[^'}])*)\}\}/;
/** Nested calls of `format` or `toJSON` can double a text at each level. */
const MAX_RESULT_CHARS = 4000;

class PartialDictionary extends data.Dictionary {
  override get(key: string): data.ExpressionData {
    return super.get(key) ?? unknown();
  }

  override values(): never {
    return unknown();
  }

  override pairs(): never {
    return unknown();
  }
}

function unknown(): never {
  throw new Error('This value is not known before the run.');
}

function toData(value: Yaml, Kind: typeof data.Dictionary): data.ExpressionData {
  if (value === null) return new data.Null();
  if (typeof value === 'string') return new data.StringData(value);
  if (typeof value === 'number') return new data.NumberData(value);
  if (typeof value === 'boolean') return new data.BooleanData(value);
  if (Array.isArray(value)) return new data.Array(...value.map((item) => toData(item, Kind)));
  return new Kind(...pairsOf(value, Kind));
}

function pairsOf(map: YamlMap, Kind: typeof data.Dictionary): { key: string; value: data.ExpressionData }[] {
  return Object.entries(map).map(([key, value]) => ({ key, value: toData(value, Kind) }));
}

function status(name: string, holds: () => boolean): FunctionDefinition {
  return { name, minArgs: 0, maxArgs: 0, call: () => new data.BooleanData(holds()) };
}

const BOUNDED = Object.entries(wellKnownFunctions).map(([name, definition]): FunctionDefinition => {
  const call: FunctionDefinition['call'] = (...args) => {
    const result = definition.call(...args);
    return result.coerceString().length > MAX_RESULT_CHARS ? unknown() : result;
  };
  return { ...definition, name, call };
});

function statusFunctions(success: Prediction = 'will'): FunctionDefinition[] {
  return [
    status('success', () => (success === 'unknown' ? unknown() : success === 'will')),
    status('always', () => true),
    status('failure', () => false),
    status('cancelled', () => false),
  ];
}

function parse(source: string): Expr {
  return new Parser(new Lexer(source).lex().tokens, CONTEXTS, statusFunctions()).parse();
}

/** Throws where the value depends on something unknown. */
function evaluatorFor({ partial = {}, whole = {}, success }: ExpressionScope): (tree: Expr) => data.ExpressionData {
  const contexts = new PartialDictionary(...pairsOf(partial, PartialDictionary), ...pairsOf(whole, data.Dictionary));
  const functions = new Map([...BOUNDED, ...statusFunctions(success)].map((one) => [one.name, one]));
  return (tree) => new Evaluator(tree, contexts, functions).evaluate();
}

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

export function allOf(predictions: Prediction[]): Prediction {
  if (predictions.includes('will-not')) return 'will-not';
  return predictions.includes('unknown') ? 'unknown' : 'will';
}

export function anyOf(predictions: Prediction[]): Prediction {
  return not(allOf(predictions.map(not)));
}

function not(prediction: Prediction): Prediction {
  return ({ will: 'will-not', 'will-not': 'will', unknown: 'unknown' } as const)[prediction];
}

/** Whether a condition holds, written with `${{ }}` or without. `false && unknown` is known not to. */
export function holds(condition: string, scope: ExpressionScope): Prediction {
  const evaluate = evaluatorFor(scope);
  const truthOf = (tree: Expr): Prediction => {
    if (tree instanceof Grouping) return truthOf(tree.group);
    if (tree instanceof Unary) return not(truthOf(tree.expr));
    if (tree instanceof Logical) return (tree.operator.lexeme === '&&' ? allOf : anyOf)(tree.args.map(truthOf));
    return attempt(() => (truthy(evaluate(tree)) ? 'will' : 'will-not')) ?? 'unknown';
  };
  return attempt(() => truthOf(parse(soleExpression(condition) ?? condition))) ?? 'unknown';
}

function soleExpression(text: string): string | undefined {
  const [before, source, after, ...more] = text.trim().split(EXPRESSION);
  return before === '' && after === '' && more.length === 0 ? source : undefined;
}

/** The text around a template's expressions. */
export function literalParts(template: string): string[] {
  return template.split(EXPRESSION).filter((_, index) => index % 2 === 0);
}

/** A template with its expressions filled in. Undefined when any of them is unknown. */
export function render(template: string, scope: ExpressionScope): string | undefined {
  if (!template.includes('${{')) return template;
  const evaluate = evaluatorFor(scope);
  const fill = (part: string, index: number): string => (index % 2 ? evaluate(parse(part)).coerceString() : part);
  return attempt(() => template.split(EXPRESSION).map(fill).join(''));
}

/** Like `render`, at any depth, and a lone expression keeps its type. */
export function resolve(value: Yaml, scope: ExpressionScope): Yaml | undefined {
  const fill = (inner: Yaml): Yaml => {
    if (Array.isArray(inner)) return inner.map(fill);
    if (isMap(inner)) return Object.fromEntries(Object.entries(inner).map(([key, item]) => [key, fill(item)]));
    if (typeof inner !== 'string') return inner;
    const source = soleExpression(inner);
    if (source === undefined) return render(inner, scope) ?? unknown();
    return JSON.parse(JSON.stringify(evaluatorFor(scope)(parse(source)), data.replacer)) as Yaml;
  };
  return attempt(() => fill(value));
}
