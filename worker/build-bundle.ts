import { writeFile } from 'node:fs/promises';
import { bundleWorkflowCode, DefaultLogger } from '@temporalio/worker';
import { packagePath } from '../common/files.js';
import { bundlePath } from './bundle-path.js';

// Bundled once at build time, so that a worker starts in a second and needs no webpack.
const { code } = await bundleWorkflowCode({
  workflowsPath: packagePath('dist/workflows/index.js'),
  logger: new DefaultLogger('ERROR'),
});
await writeFile(bundlePath, code);
