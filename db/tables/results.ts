import type { Generated } from 'kysely';
import type { Json } from './columns.js';

export interface ResultTables {
  result: {
    id: Generated<number>;
    employeeId: number;
    periodId: number;
    processId: number;
    company: string;
    payDate: string;
    gross: string;
    net: string;
    supersedes: number | null;
    status: Generated<'current' | 'superseded' | 'rolled-back'>;
  };
  resultLine: {
    resultId: number;
    position: number;
    wageType: string;
    amount: string;
    quantity: string | null;
    rate: string | null;
    base: string | null;
    costCenter: string | null;
  };
  yearToDate: {
    employeeId: number;
    company: string;
    year: number;
    totals: Json<Record<string, { amount: string; base: string }>>;
  };
  finding: {
    processId: number;
    employeeId: number;
    code: string;
    severity: 'info' | 'warning' | 'critical';
    message: string;
  };
}
