import * as z from 'zod/mini';
import { maybe, pageInfo } from '../parsing/shapes.ts';
import { checkLimit, type Limited } from './limits.ts';
import { askAt, type GraphPlace } from './places.ts';
import { type HeadRequests, type Sized, UnsettledError } from './requests.ts';

/** A GraphQL connection: how to select it and how to read its entries. */
export interface List<T> {
  field: string;
  what: Limited;
  select: Sized;
  node: z.ZodMiniType<T>;
  /** Entries that the credentials cannot see are left out. In any other list a null entry spoils the read. */
  mayHaveGaps?: boolean;
}

export interface Page<T> {
  totalCount: number;
  pageInfo: z.infer<typeof pageInfo>;
  nodes: (T | null)[] | null;
}

export function selectPage({ field, select }: List<unknown>, size: number, after = ''): string {
  return `${field}(first: ${size}${after}) { totalCount pageInfo { hasNextPage endCursor } nodes { ${select(size)} } }`;
}

export function pageOf<T>({ node }: List<T>): z.ZodMiniType<Page<T> | null> {
  return maybe(z.object({ totalCount: z.number(), pageInfo, nodes: maybe(z.array(z.nullable(node))) }));
}

export async function readPage<T>(
  requests: HeadRequests,
  list: List<T>,
  place: GraphPlace,
  after: string | null = null,
): Promise<Page<T> | null> {
  const found = await askAt(requests, {
    name: 'Page',
    place: { ...place, parameters: { ...place.parameters, after: ['String', after] } },
    select: (size) => selectPage(list, size, ', after: $after'),
    schema: z.object({ [list.field]: pageOf(list) }),
  });
  return found[list.field] ?? null;
}

/** The entries of the page in hand, and of those that follow it. */
export async function* entriesOf<T>(
  requests: HeadRequests,
  list: List<T>,
  place: GraphPlace,
  first: Page<T> | null,
): AsyncGenerator<T> {
  const unsettled = (how: string): Error => new UnsettledError(requests.ref, `its ${list.what} ${how}`);
  const cursors = new Set<string>();
  let page = first;
  for (let seen = 0; ;) {
    const entries = page?.nodes?.filter((node) => node !== null) ?? [];
    if (!requests.isOpen) return yield* entries;
    if (entries.length !== page?.nodes?.length && !list.mayHaveGaps) throw unsettled('came with gaps');
    seen += entries.length;
    checkLimit(requests.ref, list.what, Math.max(seen, page?.totalCount ?? 0));
    yield* entries;
    if (!page?.pageInfo.hasNextPage) return;

    const { totalCount, pageInfo } = page;
    if (pageInfo.endCursor === null || cursors.has(pageInfo.endCursor)) throw unsettled('came with no next page');
    cursors.add(pageInfo.endCursor);
    page = await readPage(requests, list, place, pageInfo.endCursor);
    // Where a cursor is an offset, a removal moves an unread entry onto a page that was already read.
    if (page && page.totalCount < totalCount) throw unsettled('kept changing');
  }
}

export async function readAll<T>(
  requests: HeadRequests,
  list: List<T>,
  place: GraphPlace,
  first: Page<T> | null,
): Promise<T[]> {
  const entries: T[] = [];
  for await (const entry of entriesOf(requests, list, place, first)) entries.push(entry);
  return entries;
}
