// Checks the packed package, and that its API is the one in the *.api.md reports. With --update, rewrites those.
import { execFileSync, execSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const here = fileURLToPath(new URL('.', import.meta.url));
const root = join(here, '..');
const scratch = mkdtempSync(join(tmpdir(), 'haricot-api-'));
process.once('exit', () => rmSync(scratch, { recursive: true, force: true }));

const packed = execSync(`npm pack --ignore-scripts --silent --pack-destination "${scratch}"`, { cwd: root });
const tarball = join(scratch, String(packed).trim().split('\n').at(-1));
const run = (tool, ...args) =>
  execFileSync(join(here, 'node_modules', '.bin', tool), args, { stdio: 'inherit' });
run('publint', 'run', tarball, '--strict');
run('attw', tarball);

// The other entries are parts of the main one.
checkApi('index', 'haricot');
checkApi('esbuild', 'haricot-esbuild');
checkApi('vite', 'haricot-vite');
checkApi('loader', 'haricot-loader');

function checkApi(entry, reportName) {
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(root, 'package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: join(root, 'dist', `${entry}.d.ts`),
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions: { module: 'node16', target: 'es2022', types: ['node'] },
          files: [`dist/${entry}.d.ts`],
        },
      },
      // A type that is not exported is part of the promise too, wherever a signature uses it.
      apiReport: {
        enabled: true,
        reportFileName: reportName,
        reportFolder: here,
        reportTempFolder: scratch,
        includeForgottenExports: true,
      },
      messages: {
        compilerMessageReporting: { default: { logLevel: 'error' } },
        extractorMessageReporting: { default: { logLevel: 'none' } },
        tsdocMessageReporting: { default: { logLevel: 'none' } },
      },
    },
  });
  if (
    !Extractor.invoke(config, { localBuild: process.argv.includes('--update'), printApiReportDiff: true })
      .succeeded
  ) {
    console.error('The public API has changed. If that is meant, run: npm run api -- --update');
    process.exit(1);
  }

  const report = readFileSync(join(here, `${reportName}.api.md`), 'utf8');
  const undocumented = report.match(/(?<=^\/\/ @public \(undocumented\)\n)export .*/gm);
  if (undocumented) {
    console.error(`These exports need a doc comment:\n${undocumented.join('\n')}`);
    process.exit(1);
  }
}
