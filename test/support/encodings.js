const utf16be = (text) => Buffer.from(text, 'utf16le').swap16();

function utf32le(text) {
  const points = [...text].map((character) => character.codePointAt(0));
  return Buffer.from(new Uint32Array(points).buffer);
}

const WINDOWS_1252 = { '“': 0x93, '”': 0x94, '€': 0x80 };

/** The ways that editors and shells save text, each as a function from text to bytes. */
module.exports = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a byte-order mark': (text) => Buffer.from(`\uFEFF${text}`),
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  CR: (text) => Buffer.from(text.replaceAll('\n', '\r')),
  'UTF-16LE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  'UTF-16LE without a mark': (text) => Buffer.from(text, 'utf16le'),
  'UTF-16BE': (text) => utf16be(`\uFEFF${text}`),
  'UTF-32LE': (text) => utf32le(`\uFEFF${text}`),
  'Windows-1252': (text) => Buffer.from([...text].map((c) => WINDOWS_1252[c] ?? c.charCodeAt(0))),
};
