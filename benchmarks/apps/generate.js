const { createHash } = require('node:crypto');
const { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const contenders = require('../contenders');
const { folderOf } = require('./load');
const { SUPPORT, decoratorSource, moduleSource, plainSource } = require('./source');

const pathOf = (file, name = `module${file}`) => `area${Math.floor(file / 50)}/${name}.js`;

function filesOf({ graph, classesPerFile = 100, plainFiles = 0 }, contender) {
  const beans = graph();
  const importOf = ({ index }) => {
    const file = Math.floor(index / classesPerFile);
    return { alias: `module${file}_1`, path: `../${pathOf(file)}` };
  };
  const files = { 'support.js': SUPPORT, ...contender.extraFiles?.(beans) };
  if (beans[0].isBare) files['decorate.js'] = decoratorSource(beans[0], contender);
  const index = [];
  for (let file = 0; file * classesPerFile < beans.length; file++) {
    const own = beans.slice(file * classesPerFile, (file + 1) * classesPerFile);
    files[`src/${pathOf(file)}`] = moduleSource(own, contender, importOf);
    index.push(`Object.assign(exports, require('./src/${pathOf(file)}'));\n`);
  }
  for (let file = 0; file < plainFiles; file++)
    files[`src/${pathOf(file, `plain${file}`)}`] = plainSource(file);
  return { ...files, 'index.js': index.join('') };
}

/** Does nothing if the same files are there already. */
function write(folder, files) {
  const digest = createHash('sha1').update(JSON.stringify(files)).digest('hex');
  const stamp = join(folder, 'digest');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  rmSync(folder, { recursive: true, force: true });
  for (const [path, text] of files) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  writeFileSync(stamp, digest);
}

const ready = new Set();

/** Writes an app in a contender's style. One with `files` writes itself, and its `prepare` runs once in a run. */
module.exports = function generate(app, contenderId) {
  const folder = folderOf(app, contenderId);
  if (ready.has(folder)) return;
  write(folder, Object.entries(app.files?.(app.graph()) ?? filesOf(app, contenders[contenderId])));
  app.prepare?.(folder);
  ready.add(folder);
};
