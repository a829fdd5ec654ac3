// The wording of failures that a rerun may mend. A sign speaks for itself; a hint needs a far server to be at work.
import { OWN_ADDRESS, peerOf } from './errors.ts';
import type { Line, Sign, SignedLine } from './line-types.ts';
import { anyOf } from '../../basics/regexps.ts';

export function isSigned(line: Line): line is SignedLine {
  return line.sign !== undefined;
}

export function rule(kind: Sign['kind'], cause: string, patterns: RegExp[]): Sign & { pattern: RegExp } {
  return { kind, cause, pattern: anyOf(patterns, 'i') };
}

export const DISK_FULL = rule('infrastructure', "The runner's disk is full", [
  /no space left on device|\bENOSPC\b|not enough space on the disk|enough free space in/,
]);

export const NETWORK = rule('infrastructure', 'A network request failed', [
  /\b(?:ECONNRESET|ETIMEDOUT|ESOCKETTIMEDOUT|EAI_AGAIN|ENETUNREACH|EHOSTUNREACH|ERR_SOCKET_TIMEOUT)\b|socket hang up/,
  /connection (?:was )?(?:reset|timed out)|\b(?:read|connect) timed out|i\/o timeout|TLS handshake timeout/,
  /temporary failure (?:in name resolution|resolving)|could(?: not|n't) resolve host|network is unreachable|server misbehaving/,
  /remote end (?:hung up unexpectedly|closed connection)|RPC failed; curl|unexpected disconnect while reading/,
  /curl: \((?:16|18|28|35|52|55|56|92)\)|failed to connect to \S{1,99} port 443|Client\.Timeout exceeded|IncompleteRead\(/,
  /stream error: stream ID|Hash Sum mismatch|Mirror sync in progress|Could not get lock \/var\/lib|Request timeout: \//,
  /HTTP\/?2 (?:framing layer|stream \d)|GOAWAY|UND_ERR_(?:CONNECT_TIMEOUT|SOCKET)|forcibly closed by the remote host/,
  /Premature end of Content-Length|Remote host (?:terminated|closed)|GnuTLS recv error|SSL_ERROR_SYSCALL|HTTP 000 /,
  /trouble with your network connection|HttpClient\.Timeout of|Net::OpenTimeout|File has unexpected size|Operation too slow/,
  /socket disconnected before secure TLS|\berror code: 52[0-4]\b/,
  /\b(?:Socket|Connect)TimeoutException\b|\b(?:Read|Connect)Timeout(?:Error)?(?::|$)/,
]);

const SERVICE = rule('infrastructure', 'A service was unavailable', [
  /\b(?:50[234]|52\d)\b\W{1,4}(?:Bad Gateway|(?:Service|Backend) (?:is )?(?:Temporarily )?Unavailable|Gateway Time-?out|Server Error|Overloaded|UNAVAILABLE)/,
  /(?:Bad Gateway|Service Unavailable|Gateway Time-?out)\W{1,3}(?:HTTP )?50[234]\b|too many (?:5\d\d|429) error responses/,
  /(?:returned error|HTTP (?:error|response|status)(?: code)?|status code|responded with|\bHTTP|API Error):? (?:50[234]|529|429)\b/,
  /(?:returned error:|unexpected HTTP (?:status|response):) 5\d\d\b|npm (?:error|ERR!) (?:code E)?(?:5\d\d|429)\b/,
  /\b429\b\W{1,4}(?:Client Error: )?(?:Too Many Requests|RESOURCE_EXHAUSTED)|toomanyrequests|API rate limit (?:already )?exceeded|secondary rate limit/,
  // The same, as a field of a body that may be quoted inside another.
  /\b(?:status|code|status_?code)\\{0,3}["']\s?: ?\\{0,3}["']?(?:50[234]|529|429)\b/,
  /\b(?:status|code|type)\\{0,3}["']\s?: ?\\{0,3}["'](?:overloaded_error|rate_limit_error|RATE_LIMITED|UNAVAILABLE|service_?unavailable)\b/,
  /No server is currently available|couldn't respond to your request in time|Something went wrong while executing your query|<title>Unicorn!/,
]);

export const TIME_LIMIT = rule('timeout', 'A time limit passed', [
  /Exceeded timeout of \d|\btimeout of \d+ ?ms exceeded|not invoked within the \d+ ?ms|Failed: Timeout [>(]/,
  /\b(?:tests?|hook|build|job|command|process|execution) (?:has )?timed out\b|\btimed out after \d|TestTimedOutException/,
  /\b(?:FAILURE|FAILED|ERROR): (?:\w+ ){0,3}(?:timeout|timed out)(?:[,.]|$)|\*\*\*Timeout| TIMEOUT in \d/,
  /\b(?:exit(?:ed with)? (?:code|status):?|\] Error) 124\b|^Too long with no output|\bTimeout of \d+\w* hit|^timeout: sending signal/,
  /\b(?:exceeded|reached|hit) (?:its|the|a) (?:[\w.]{1,20} ){0,2}(?:time ?limit|timeout|time budget|deadline)\b|Timeout has been exceeded/,
  /\b(?:killed|terminated|aborted) (?:\w{1,20} ){0,2}(?:after|due to|by) (?:a |the )?(?:\d+ ?(?:s|m|sec|min)\w*\b|timeout)|^\+{3,} Timeout \+/,
  /^TIMEOUT \[ *[\d.]+s\]|No output has been received in|\bTimeout exceeded: try increasing|inactivity time of \d/,
  /\b(?:concurrent\.|asyncio\.|asyncio\.exceptions\.|^E +)Timeout(?:Exception|Error)(?::|$| at )|Timeout::Error\b|page\.goto: Timeout/,
]);

const SIGNS = [
  DISK_FULL,
  NETWORK,
  SERVICE,
  rule('infrastructure', 'The runner failed', [
    /Cannot connect to the Docker daemon|Gradle build daemon disappeared|^Process completed with exit code 143\b/,
    /Timeout waiting for emulator to boot|hdiutil: \w+ failed - Resource busy|error during connect: .{0,200}docker_engine/,
    /exit code -1073741502\b/, // Windows could not start the process
  ]),
  TIME_LIMIT,
  rule('flaky', 'The failure depends on timing', [
    /did(?: not|n't) (?:complete|finish|start|respond|become ready) (?:in time|within)|timed out (?:while )?waiting (?:for|\d)/,
    /Condition never satisfied|ConditionTimeoutException|context deadline exceeded|StaleElementReference/,
    /address already in use|\bEADDRINUSE\b|\bETXTBSY\b|text file busy|port is already allocated/,
    /\bEBUSY\b|being used by another process|Timeout waiting to lock/,
  ]),
];

/** The project's own server can say all of these, and then they are its bugs. */
const HINTS = [
  rule('infrastructure', SERVICE.cause, [
    /(?:\b(?:status|code|error|HTTP(?:\/[\d.]+)?|response|returned|got|received|success)|StatusCode|\bHTTP_?)\W{1,5}(?:50[0234]|52\d|429|408)\b(?![.:]\d)/,
    /\((?:50[0234]|52\d|429|408)\)|Internal ?Server ?Error|\b500 Server Error|Bad ?Gateway|Service ?Unavailable|Gateway ?Time-?out/,
    /(?:temporarily|currently) unavailable|are(?: not|n't) available right now|Too Many Requests|rate.?limit(?:ed| exceeded| reached)|try again later|\bis overloaded/,
    /\bServer Error\b|\bThrottling(?:Exception)?\b|code = Unavailable|received a server error/,
  ]),
  rule('infrastructure', NETWORK.cause, [
    /\btimed out\b|\bTime-?out was reached|\b(?:network|request|connection|socket|read|connect|operation|gateway) ?timeout|due to (?:a )?timeout|deadline ?exceeded|Timeout awaiting/,
    /connection (?:refused|closed|aborted|broken|error|failed|failure|was lost)|\bE(?:CONNREFUSED|CONNABORTED|NOTFOUND|PIPE)\b|broken pipe/,
    /unexpected(?:_| )(?:EOF|end of (?:file|stream))|: EOF$|premature(?:ly)? (?:close|end|EOF)|closed (?:pipe|network connection)|other side closed/,
    /fetch failed$|network (?:error|failure|issue)|stream error|error sending request|error decoding response body|^(?:Error: )?aborted$/,
    /no such host|Name or service not known|UnknownHostException|dns error|No route to host|(?:Could not|Couldn't|Unable to|Failed to) connect\b/,
    /Empty reply|Recv failure|SSL connect error|TLS connection|bad record MAC|ConnectionClosed|NoHttpResponse|failed to respond$/,
  ]),
];

export const ANY_SIGN = anyOf(
  SIGNS.map(({ pattern }) => pattern),
  'i',
);

export function outputSign(message: string): Sign | undefined {
  if (!ANY_SIGN.test(message)) return undefined;
  const sign = SIGNS.find(({ pattern }) => pattern.test(message));
  if (sign === DISK_FULL) return sign;
  if (sign?.kind === 'infrastructure') return OWN_ADDRESS.test(message) ? undefined : sign;
  return peerOf({ message }) === 'remote' ? NETWORK : sign;
}

export function outputHint(message: string): Sign | undefined {
  const hint = HINTS.find(({ pattern }) => pattern.test(message));
  return hint && !OWN_ADDRESS.test(message) ? hint : undefined;
}

/** The line quotes a test's expectation, which may well be an outage. */
export const EXPECTING = /\bassert\b|\bexpect\b|\bexpected\b(?!: [\d,]+; received)|raise_error| [=!]= /;

/** The tool tried again, so this line alone does not say that it gave up. */
export const RETRYING = /\b(?:retrying|will retry|trying again|retry in|before trying)\b/i;
