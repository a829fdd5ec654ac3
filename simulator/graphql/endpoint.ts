import {
  executeSync,
  getOperationAST,
  getVariableValues,
  type GraphQLError,
  type GraphQLFieldResolver,
  OperationTypeNode,
} from 'graphql';
import {
  type Call,
  type FieldFault,
  type Incoming,
  json,
  type SimulatedResponse,
  requireToken,
  type Serving,
} from '../http/call.ts';
import { forbidden } from '../model/accounts.ts';
import { Refusal } from '../model/refusal.ts';
import { findRepo } from '../model/repos.ts';
import type { Repo, Token, World } from '../model/types.ts';
import { repoOf } from '../model/world.ts';
import type { Context } from './context.ts';
import { estimate, type Estimate } from './cost.ts';
import { isConnection, resolveField } from './resolve.ts';
import { createParser, githubSchema } from './schema.ts';

type Resolver = GraphQLFieldResolver<Record<string, unknown>, Context>;

interface Body {
  query?: string;
  operationName?: string;
  variables?: Record<string, unknown> | null;
}

export function createGraphqlEndpoint(world: World): (incoming: Incoming) => Call {
  const schema = githubSchema();
  const parse = createParser(schema);

  return (incoming) => {
    const { query = '', operationName, variables: given } = incoming.json() as Body;
    const variables = given ?? {};
    const parsed = parse(query);
    const operation = 'document' in parsed ? getOperationAST(parsed.document, operationName) : undefined;
    const request = { kind: 'graphql' as const, operation: operation?.name?.value ?? '', variables };
    const rejected = (errors: readonly object[]): Call => ({
      ...request,
      serve: () => {
        requireToken(incoming);
        return json(200, { errors });
      },
    });

    if ('errors' in parsed) return rejected(parsed.errors);
    if (!operation) return rejected([{ message: 'An operation name is required' }]);
    const { coerced, errors } = getVariableValues(schema, operation.variableDefinitions ?? [], variables);
    if (errors) return rejected(errors);
    let cost: Estimate;
    try {
      cost = estimate(schema, parsed.document, operation, coerced);
    } catch (error) {
      if (error instanceof Refusal) return rejected([{ type: error.type, message: error.message }]);
      throw error;
    }

    const serve = ({ quota, fault }: Serving): SimulatedResponse => {
      const token = requireToken(incoming);
      const resetAt = quota && new Date(quota.reset * 1000).toISOString();
      const rateLimit = { ...quota, cost: cost.points, nodeCount: cost.nodeCount, resetAt };
      const { data, errors: failures } = executeSync({
        schema,
        document: parsed.document,
        operationName,
        variableValues: variables,
        rootValue: {},
        contextValue: { world, token, viewer: token.account, rateLimit } satisfies Context,
        fieldResolver: fault ? faultyResolver(fault, token) : resolveField,
      });
      const bug = failures?.find(
        ({ originalError: cause }) => !(cause instanceof Refusal) || cause.type === 'NOT_SIMULATED',
      );
      if (!bug) return json(200, { data, errors: failures?.map(describe) });
      // No data goes with it, lest a client take the null for an answer.
      world.problems.push(bug.message);
      return json(200, { errors: [describe(bug)] });
    };
    return {
      ...request,
      fields: cost.roots.map(({ name }) => name),
      repos: cost.roots.flatMap(({ args }) => reposNamedIn(world, args)),
      points: cost.points,
      isWrite: operation.operation === OperationTypeNode.MUTATION,
      serve,
    };
  };
}

function describe({ originalError, path, locations, message }: GraphQLError): object {
  return { type: originalError instanceof Refusal ? originalError.type : 'NOT_SIMULATED', path, locations, message };
}

/** Faults are scoped by repository, so this has to be known before the query runs. */
function reposNamedIn(world: World, value: unknown): Repo[] {
  if (typeof value === 'string') {
    const node = world.nodes.get(value);
    const repo = node ? repoOf(node) : findRepo(world, value);
    return repo ? [repo] : [];
  }
  if (typeof value !== 'object' || value === null) return [];
  const parts = 'owner' in value && 'name' in value ? [[value.owner, value.name].join('/')] : Object.values(value);
  return parts.flatMap((part) => reposNamedIn(world, part));
}

function faultyResolver({ name, field }: FieldFault, token: Token): Resolver {
  let hasStruck = false;
  return (source, args, context, info) => {
    if (name === 'null-authors') return info.fieldName === 'author' ? null : resolveField(source, args, context, info);
    const isLikelyTarget = name !== 'partial-data' || isConnection(info) || info.parentType.name === 'Mutation';
    if (hasStruck || !(field ? [info.fieldName, info.path.key].includes(field) : isLikelyTarget)) {
      return resolveField(source, args, context, info);
    }
    hasStruck = true;
    if (name === 'forbidden') throw forbidden(token);
    if (name === 'not-found') throw new Refusal('NOT_FOUND', `Could not resolve ${info.fieldName}.`);
    throw new Refusal('RESOURCE_LIMITS_EXCEEDED', 'Resource limits for this query exceeded.');
  };
}
