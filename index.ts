/** What a plug-in module imports from 'payloom'. */
export { sql } from 'kysely';
export { z } from 'zod';
export { type Scope, scopeOf } from './activities/areas/scope.js';
export { definePlugin, type Plugin } from './activities/catalog.js';
export { duePeople } from './activities/selection/due-people.js';
export { payrollArea } from './activities/selection/payroll-area.js';
export { Refusal } from './common/refusal.js';
export { isAnyOf } from './db/bulk.js';
export type { Database, Tables } from './db/schema.js';
export { csvLines } from './formats/csv-writer.js';
export { Decimal } from './payroll/money.js';
export * from './process/program.js';
