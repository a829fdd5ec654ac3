// Small pieces that the schemas of GitHub's answers share.
import * as z from 'zod/mini';

export function mapped<In, Out>(schema: z.ZodMiniType<In>, convert: (value: In) => Out): z.ZodMiniType<Out> {
  return z.pipe(schema, z.transform(convert));
}

/** Reads a field that is null or was not selected as null. */
export function maybe<T>(schema: z.ZodMiniType<T>): z.ZodMiniType<T | null> {
  return mapped(z.nullish(schema), (value) => value ?? null);
}

/** The value at the end of a path of fields, or null when any of them is null. */
export function within<T>(path: readonly string[], schema: z.ZodMiniType<T>): z.ZodMiniType<T | null> {
  return path.reduceRight(
    (inner, field) => maybe(mapped(z.object({ [field]: inner }), (found) => found[field] ?? null)),
    maybe(schema),
  );
}

/** The entries of a connection of which one page is enough, without the null ones. */
export function nodesOf<T>(node: z.ZodMiniType<T>): z.ZodMiniType<T[]> {
  return mapped(within(['nodes'], z.array(z.nullable(node))), (nodes) => nodes?.filter((one) => one !== null) ?? []);
}

export const time = mapped(z.string(), Date.parse);

export const pageInfo = z.object({ hasNextPage: z.boolean(), endCursor: maybe(z.string()) });

export const repositoryName = mapped(
  z.object({ name: z.string(), owner: z.object({ login: z.string() }) }),
  ({ name, owner }) => ({ owner: owner.login, name }),
);
