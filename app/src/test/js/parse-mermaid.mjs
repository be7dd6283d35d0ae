// Parses diagrams with Mermaid, and prints each line of every participant's name, message and note as a reader sees it.
//
//   node parse-mermaid.mjs FOLDER_WITH_NODE_MODULES FILE...
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const [folder, ...files] = process.argv.slice(2);
const require = createRequire(resolve(folder, 'package.json'));
const { window } = new (require('jsdom').JSDOM)('');
Object.assign(globalThis, { window, document: window.document });
const { default: mermaid } = await import(pathToFileURL(require.resolve('mermaid')));

// Until it draws, Mermaid keeps an entity in this form.
const decoded = (text) => text.replace(/ﬂ°°(\d+)¶ß/g, (_, code) => String.fromCodePoint(code));

// This registers the parser. Each file is then parsed once, which throws if it has a mistake.
await mermaid.parse('sequenceDiagram');

for (const file of files) {
  const source = readFileSync(file, 'utf8');
  const { db } = await mermaid.mermaidAPI.getDiagramFromText(source);
  const names = [...db.getActors().values()].map((actor) => actor.description);
  const texts = db.getMessages().map((each) => each.message).filter((text) => typeof text === 'string');
  console.log([...names, ...texts].flatMap((text) => text.split('<br/>')).map(decoded).join('\n'));
}
