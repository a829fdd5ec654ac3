import type { Environment } from '../../core/api/endpoints.ts';
import { codeOf, messageOf } from '../../core/basics/errors.ts';
import { oneLine } from '../../core/basics/text.ts';
import type { ConnectionOptions, TemporalAccess } from './access.ts';
import { connect } from './connect.ts';
import { externalSettings } from './external-settings.ts';
import { STATUS } from './grpc-status.ts';
import { ensureSearchAttributes } from './search-attributes.ts';

/** Connects to the Temporal that `TEMPORAL_ADDRESS` or a profile names. */
export async function openExternal(env: Environment): Promise<TemporalAccess> {
  const { connectionOptions, namespace, uiUrl } = externalSettings(env);
  const explained = (error: unknown): Error =>
    new Error(explain(error, connectionOptions, namespace), { cause: error });

  const connected = await connect(connectionOptions, namespace).catch((error: unknown) => {
    throw explained(error);
  });
  try {
    await ensureSearchAttributes(connected);
  } catch (error) {
    await connected.close();
    throw codeOf(error) === undefined ? error : explained(error);
  }
  // There is nothing to take over: clients and workers reconnect by themselves.
  return { ...connected, uiUrl, role: 'external', lost: new Promise(() => {}) };
}

function explain(error: unknown, { address, apiKey, tls }: ConnectionOptions, namespace: string): string {
  const detail = oneLine(apiKey ? messageOf(error).replaceAll(apiKey, '[key]') : messageOf(error), 300);
  switch (codeOf(error)) {
    case STATUS.notFound:
      return (
        `Temporal at ${address} has no namespace "${namespace}". Correct TEMPORAL_NAMESPACE, or create it:\n` +
        `  temporal operator namespace create --address ${address} --namespace ${namespace} --retention 30d`
      );
    case STATUS.unauthenticated:
    case STATUS.permissionDenied:
      return (
        `Temporal at ${address} refused access to the namespace "${namespace}" (${detail}). ` +
        `${apiKey ? 'Check' : 'Set'} TEMPORAL_API_KEY or the client certificate, and check TEMPORAL_NAMESPACE.`
      );
    default:
      return (
        `Cannot reach Temporal at ${address} ${tls ? 'with' : 'without'} TLS (${detail}). ` +
        'Check that it runs, and check TEMPORAL_ADDRESS and TEMPORAL_TLS, or the profile. ' +
        'Unset TEMPORAL_ADDRESS, TEMPORAL_PROFILE and TEMPORAL_CONFIG_FILE to use the embedded server.'
      );
  }
}
