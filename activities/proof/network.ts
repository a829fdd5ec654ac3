// Where set-up may connect: to any registry, and to nothing that trusts this machine for being this machine.
import { BlockList, isIP } from 'node:net';
import { allowOnly, isLocalAddress, type NetworkRule } from '../agent/network/rule.ts';

/** Clouds' services for the machine itself that lie outside the link-local ranges. */
const METADATA_ADDRESSES = ['100.100.100.200', '168.63.129.16', '192.0.0.192', 'fd00:ec2::254', 'fd20:ce::254'];

const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIP(address) === 6 ? 'ipv6' : 'ipv4');

/** A registry on this machine is reached only if the operator names it in `allowHosts`. */
export function setupNetwork(allowHosts: readonly string[], ownAddresses: readonly string[]): NetworkRule {
  const named = allowOnly(allowHosts);
  const own = new BlockList();
  for (const address of [...ownAddresses, ...METADATA_ADDRESSES]) own.addAddress(address, familyOf(address));
  const isOutside = (address: string): boolean => !isLocalAddress(address) && !own.check(address, familyOf(address));
  return {
    // An outer proxy may know these names where this machine's resolver does not.
    allowsHost: (to) => named.allowsHost(to) || !/(?:^|\.)localhost$|^metadata(?:\.google\.internal)?$/.test(to.host),
    allowsAddress: (to, address) => isOutside(address) || named.allowsAddress(to, address),
    loopback: named.loopback,
  };
}
