import type { IncomingHttpHeaders } from 'node:http';
import type { Readable } from 'node:stream';
import type { RequestRecord } from '../model/records.ts';
import { Refusal } from '../model/refusal.ts';
import type { Repo, Token } from '../model/types.ts';

export interface Incoming {
  method: string;
  url: URL;
  headers: IncomingHttpHeaders;
  body: Buffer;
  /** What the Authorization header holds, valid or not. */
  credential: string | undefined;
  token: Token | undefined;
  json(): unknown;
}

export interface SimulatedResponse {
  status: number;
  headers?: Record<string, string>;
  body?: string | Buffer | Readable;
}

export interface Quota {
  limit: number;
  used: number;
  remaining: number;
  /** In epoch seconds. */
  reset: number;
  resource: 'core' | 'graphql';
}

/** A fault that spoils one field of a GraphQL answer. */
export interface FieldFault {
  name: 'partial-data' | 'null-authors' | 'forbidden' | 'not-found';
  field: string | undefined;
}

export interface Serving {
  quota?: Quota;
  fault?: FieldFault;
}

/** A request that is understood but has not yet had any effect, so that faults and limits can come first. */
export interface Call extends Pick<RequestRecord, 'kind' | 'operation'> {
  fields?: string[];
  variables?: Record<string, unknown>;
  repos?: Repo[];
  points?: number;
  isWrite?: boolean;
  serve(serving: Serving): SimulatedResponse;
}

export function json(status: number, body: unknown, headers: Record<string, string> = {}): SimulatedResponse {
  return {
    status,
    headers: { 'content-type': 'application/json; charset=utf-8', ...headers },
    body: JSON.stringify(body),
  };
}

export function failure(status: number, message: string, headers?: Record<string, string>): SimulatedResponse {
  return json(status, { message, documentation_url: 'https://docs.github.com/rest', status: String(status) }, headers);
}

export function isValid(token: Token | undefined): token is Token {
  return !!token && !token.isRevoked && Date.now() < token.expiresAt && !token.app?.isSuspended;
}

export function requireToken({ token, credential }: Incoming): Token {
  if (!isValid(token)) throw new Refusal('UNAUTHORIZED', credential ? 'Bad credentials' : 'Requires authentication');
  return token;
}
