import { packagePath } from '../common/files.js';

export const bundlePath = packagePath('dist/worker/workflow-bundle.js');
