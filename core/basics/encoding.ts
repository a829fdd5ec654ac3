/** Windows PowerShell saves UTF-16. Without a byte-order mark, the zero half of the first letter gives it away. */
export function encodingOf([first, second]: Iterable<number>): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
}
