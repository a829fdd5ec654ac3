// Which connections may leave a closed network. It is pure: the proxy asks, and then does as it is told.
import { BlockList, isIP } from 'node:net';

/** `host` is spelled as a URL spells it, so that one host has one name: lower case, and IPv6 in brackets. */
export interface Destination {
  host: string;
  port: number;
}

export interface NetworkRule {
  /** Asked before the name is looked up, because a look-up alone can carry data away. */
  allowsHost(destination: Destination): boolean;
  /** Asked about each address of an allowed host. The proxy connects to no other. */
  allowsAddress(destination: Destination, address: string): boolean;
  /** Services of this machine that are also offered on the inner loopback, for programs that use no proxy there. */
  loopback: Destination[];
}

const LOOPBACK_NAMES = ['localhost', '127.0.0.1', '[::1]'];

const LOCAL = new BlockList();
for (const range of ['0.0.0.0/8', '127.0.0.0/8', '169.254.0.0/16', '::/127', 'fe80::/10']) {
  const [network = '', bits] = range.split('/');
  LOCAL.addSubnet(network, Number(bits), network.includes(':') ? 'ipv6' : 'ipv4');
}

/** Loopback and link-local addresses, also IPv4 ones that are written as IPv6. */
export function isLocalAddress(address: string): boolean {
  return LOCAL.check(address, isIP(address) === 6 ? 'ipv6' : 'ipv4');
}

/** Reads `host` or `host:port`. The port is 0 where there is none. */
export function parseDestination(authority: string): Destination | null {
  const [, name, port = '0'] = /^([\w.-]{1,253}|\[[\da-f:.]+\])(?::(\d{1,5}))?$/i.exec(authority) ?? [];
  if (!name || Number(port) > 65_535 || !URL.canParse(`http://${name}`)) return null;
  return { host: new URL(`http://${name}`).hostname.replace(/\.$/, ''), port: Number(port) };
}

/** The entry of an allow-list that admits this web address, and no other port of its host. */
export function hostOfUrl(address: string): string[] {
  if (!/^https?:/i.test(address) || !URL.canParse(address)) return [];
  const { protocol, hostname, port } = new URL(address);
  return [`${hostname}:${port || (protocol === 'https:' ? 443 : 80)}`];
}

/** As a person would write it in `agent.allowHosts`. */
export function describeDestination({ host, port }: Destination): string {
  return port === 443 || port === 80 ? host : `${host}:${port}`;
}

/** An entry is a host or `*.domain`, with or without a port. Without one, it admits every port. */
export function allowOnly(hosts: readonly string[]): NetworkRule {
  const entries = hosts.flatMap((entry) => {
    const named = parseDestination(entry.replace(/^\*\./, ''));
    return named ? [{ ...named, isDomain: entry.startsWith('*.') }] : [];
  });
  const admitting = ({ host, port }: Destination): typeof entries =>
    entries.filter(
      (entry) =>
        (entry.port === 0 || entry.port === port) &&
        (entry.isDomain ? host.endsWith(`.${entry.host}`) : host === entry.host),
    );
  return {
    allowsHost: (destination) => admitting(destination).length > 0,
    // Somebody else may decide where a name under a domain leads. A name that is written out is the operator's choice.
    allowsAddress: (destination, address) =>
      admitting(destination).some(({ isDomain }) => !isDomain || !isLocalAddress(address)),
    loopback: entries.flatMap(({ host, port }) => (port > 0 && LOOPBACK_NAMES.includes(host) ? [{ host, port }] : [])),
  };
}
