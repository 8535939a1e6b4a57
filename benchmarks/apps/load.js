const { join } = require('node:path');

/** Git and the linters ignore every folder named dist. */
const folderOf = (app, contenderId) => join(__dirname, '..', 'dist', app.id, contenderId);

function loadLibrary({ contender }) {
  for (const name of contender.packages) require(name);
}

/** Runs the app's files, and so its decorators. Gives the beans to register, each with its class. */
function loadClasses({ beans, folder }) {
  const classes = require(join(folder, 'index.js'));
  for (const bean of beans) bean.type = classes[bean.name];
  return beans.filter(({ scope }) => scope);
}

/** For the scenarios that do not time the start. */
function startApp(job) {
  loadLibrary(job);
  return job.contender.start(loadClasses(job), job.folder);
}

module.exports = { folderOf, loadLibrary, loadClasses, startApp };
