/** Decodes a text file as editors save it: UTF-8 or UTF-16, with or without a byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder(encodingOf(bytes)).decode(bytes);
}

export function isUtf16(bytes: Uint8Array): boolean {
  return encodingOf(bytes) !== 'utf-8';
}

/** Decodes what Windows calls ANSI in western countries. */
export function decodeWindows1252(bytes: Uint8Array): string {
  // Some releases of Node take it for Latin-1, which lacks € and ’, unless it is a stream.
  return new TextDecoder('windows-1252').decode(bytes, { stream: true });
}

function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // UTF-8 text has no zero byte; UTF-16 has one in each ASCII character, such as a line end.
  const zero = bytes.subarray(0, 4096).indexOf(0);
  if (zero === -1) return 'utf-8';
  return zero % 2 === 1 ? 'utf-16le' : 'utf-16be';
}

/** Cuts UTF-8 into runs of whole lines, so that a large file never becomes one string. */
export function* slicesOfLines(bytes: Buffer): Generator<string> {
  for (let start = 0; start < bytes.length; ) {
    const end = bytes.indexOf('\n', start + 65_536) + 1 || bytes.length;
    yield bytes.toString('utf8', start, end);
    start = end;
  }
}

/** Gives `text`, as the string `held` if that is equal, so that memory keeps one copy and not two. */
export function shared(text: string, held: string | undefined): string {
  return held === text ? held : text;
}

/** Orders paths the same way in every locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}
