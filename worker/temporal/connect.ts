import { Client, Connection, defaultGrpcRetryOptions, makeGrpcRetryInterceptor } from '@temporalio/client';
import type { ConnectionOptions, TemporalAccess } from './access.ts';
import { STATUS } from './grpc-status.ts';

export type Connected = Pick<TemporalAccess, 'client' | 'namespace' | 'connectionOptions' | 'close'>;

const ANSWER_TIMEOUT_MS = 5000;

/** Resolves once the server has said that it has the namespace. Otherwise throws the gRPC error. */
export async function connect(connectionOptions: ConnectionOptions, namespace: string): Promise<Connected> {
  // With no interceptors there are no retries, which would turn every cause into "deadline exceeded".
  const probe = Connection.lazy({ ...connectionOptions, interceptors: [] });
  try {
    await probe.withDeadline(Date.now() + ANSWER_TIMEOUT_MS, () =>
      probe.workflowService.describeNamespace({ namespace }),
    );
  } finally {
    await probe.close();
  }
  let isClosed = false;
  const connection = Connection.lazy({ ...connectionOptions, interceptors: [retryUntil(() => isClosed)] });
  const client = new Client({ connection, namespace });
  function close(): Promise<void> {
    isClosed = true;
    return connection.close();
  }
  return { client, namespace, connectionOptions, close };
}

type Interceptor = ReturnType<typeof makeGrpcRetryInterceptor>;
type GrpcCall = ReturnType<Parameters<Interceptor>[1]>;

/** The SDK retries from a timer, and on a channel that has been closed meanwhile that throws where nobody can catch it. */
function retryUntil(isClosed: () => boolean): Interceptor {
  const usual = defaultGrpcRetryOptions();
  const retry = makeGrpcRetryInterceptor({
    ...usual,
    retryableDecider: (attempt, status) => !isClosed() && usual.retryableDecider(attempt, status),
  });
  return (options, nextCall) => retry(options, (again) => (isClosed() ? cancelledCall() : nextCall(again)));
}

function cancelledCall(): GrpcCall {
  const nothing = (): void => {};
  return {
    start: (metadata, listener) =>
      listener?.onReceiveStatus?.({ code: STATUS.cancelled, details: 'The connection was closed.', metadata }),
    getPeer: () => '',
    getAuthContext: () => null,
    cancelWithStatus: nothing,
    sendMessageWithContext: nothing,
    sendMessage: nothing,
    startRead: nothing,
    halfClose: nothing,
  };
}
