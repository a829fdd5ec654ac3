import { encodingOf } from '../core/basics/encoding.ts';
import { ConfigError } from './error.ts';
import { MAX_CONFIG_BYTES } from './files.ts';

/** The file's text, whichever editor saved it. Bytes that are not valid become U+FFFD, which a comment may hold. */
export function decode(bytes: Uint8Array, label: string): string {
  if (bytes.length > MAX_CONFIG_BYTES) throw new ConfigError(`${label}: a settings file can be at most 1 MB.`);
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  if (text.includes('\0')) throw new ConfigError(`${label}: this is not UTF-8 or UTF-16 text. Save it as UTF-8.`);
  return (
    text
      .replace(/\r\n?/g, '\n')
      // Joining two files leaves a byte-order mark in the middle.
      .replace(/^\ufeff+/gm, '')
      // Text copied from a web page is indented with no-break spaces, which YAML would take as part of the key.
      .replaceAll('\u00a0', ' ')
  );
}
