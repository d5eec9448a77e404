import type { Generated } from 'kysely';
import type { Json, JsonWithDefault } from './columns.js';
import type { StoredLine } from './results.js';

export interface ProviderTables {
  providerExport: {
    id: Generated<number>;
    interface: string;
    number: number;
    area: string;
    periodId: number;
    processId: number;
    mode: 'changes' | 'full' | 'baseline';
    asOf: string;
    definitionSealed: string;
    shape: string;
    awaitsResults: boolean;
    state: 'extracted' | 'rendered' | 'delivered' | 'confirmed' | 'rolled-back';
    moves: JsonWithDefault<{ move: string; by: string; at: string; reason: string | null }[]>;
    fileId: number | null;
    path: string | null;
    extractedAt: Generated<Date>;
  };
  providerSnapshot: {
    exportId: number;
    employeeId: number;
    providerId: string;
    contentSealed: string | null;
    event: string | null;
    sentSealed: string | null;
    expectsResult: boolean;
    gross: string | null;
    dropped: 'rejected' | 'rolled-back' | null;
  };
  providerBatch: {
    id: Generated<number>;
    interface: string;
    periodId: number;
    name: string;
    sha256: string;
    releasedIn: number | null;
    releasedAgainst: number | null;
  };
  providerReturn: {
    batchId: number;
    place: string;
    providerId: string;
    employeeId: number | null;
    gross: string;
    net: string;
    currency: string;
    lines: Json<StoredLine[]>;
    fault: string | null;
  };
  providerDecision: {
    batchId: number;
    employeeNumber: string;
    figures: string;
    decision: 'accepted' | 'set-aside';
    reason: string;
    decidedBy: Generated<string>;
  };
}
