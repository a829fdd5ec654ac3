// Copies the WebAssembly grammars into dist/. Their packages also hold C sources and native builds, about 270 MB,
// so they are installed for the build alone.
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';

/** By the language's name in core/change/guards/code/languages.ts: the package, and the file in it. */
const GRAMMARS = {
  typescript: ['typescript', 'typescript'],
  tsx: ['typescript', 'tsx'],
  python: ['python', 'python'],
  go: ['go', 'go'],
  rust: ['rust', 'rust'],
  java: ['java', 'java'],
  ruby: ['ruby', 'ruby'],
  cpp: ['cpp', 'cpp'],
  c_sharp: ['c-sharp', 'c_sharp'],
  php: ['php', 'php_only'],
};

export function copyGrammars() {
  mkdirSync('dist/grammars', { recursive: true });
  for (const [language, [name, file]] of Object.entries(GRAMMARS)) {
    const folder = `node_modules/tree-sitter-${name}`;
    const packed = gzipSync(readFileSync(`${folder}/tree-sitter-${file}.wasm`), { level: 3 });
    writeFileSync(`dist/grammars/${language}.wasm.gz`, packed);
    copyFileSync(`${folder}/LICENSE`, `dist/grammars/${language}.LICENSE`);
  }
}
