import { type Environment, variable } from '../../core/api/endpoints.ts';

/** Reads HTTPS_PROXY and NO_PROXY, in either case, and gives the proxy for an address or null. */
export function proxyChooser(env: Environment): (url: URL) => URL | null {
  const value = variable(env, 'https_proxy') ?? variable(env, 'HTTPS_PROXY');
  if (value === undefined) return () => null;
  const address = value.includes('://') ? value : `http://${value}`;
  const exceptions = (variable(env, 'no_proxy') ?? variable(env, 'NO_PROXY') ?? '').toLowerCase().split(/[\s,]+/);

  return (url) => {
    if (url.protocol !== 'https:' || exceptions.some((exception) => covers(exception, url))) return null;
    if (/^https?:/i.test(address) && URL.canParse(address)) return new URL(address);
    throw new Error('HTTPS_PROXY must be an http or https address, such as http://proxy.example.com:3128');
  };
}

function covers(exception: string, url: URL): boolean {
  if (exception === '*') return true;
  const domain = `.${exception.replace(/^\*?\./, '')}`;
  return [url.hostname, `${url.hostname}:${url.port || 443}`].some((name) => `.${name}`.endsWith(domain));
}
