import type { Generated } from 'kysely';
import type { Json } from './columns.js';

export interface PeopleTables {
  employee: {
    id: Generated<number>;
    number: string;
    firstName: string;
    lastName: string;
    email: string | null;
    birthDate: string | null;
    taxIdSealed: string | null;
    taxIdLastFour: string | null;
    taxIdFingerprint: string | null;
  };
  employment: {
    employeeId: number;
    hireDate: string;
    terminationDate: string | null;
    terminationReason: string | null;
  };
  assignment: {
    employeeId: number;
    effectiveDate: string;
    payrollArea: string;
    payType: 'salaried' | 'hourly';
    rate: string | null;
    workState: string | null;
    costCenter: string | null;
  };
  bankAccount: {
    employeeId: number;
    priority: number;
    effectiveDate: string;
    routingNumber: string;
    accountSealed: string;
    accountLastFour: string;
    /** Of routing and account number together. */
    accountFingerprint: string;
    accountType: 'checking' | 'savings';
    /** With neither amount nor percent, the account takes the remainder. */
    amount: string | null;
    percent: string | null;
    changedAt: Generated<Date>;
  };
  taxElection: {
    employeeId: number;
    jurisdiction: string;
    effectiveDate: string;
    /** The form's fields by column name. The country pack gives them meaning. */
    answers: Json<Record<string, string>>;
  };
  timeEntry: {
    employeeId: number;
    startDate: string;
    endDate: string;
    wageType: string;
    /** Empty for the employee's own. */
    costCenter: Generated<string>;
    hours: string;
    rate: string | null;
  };
  recurringItem: {
    employeeId: number;
    wageType: string;
    effectiveDate: string;
    endDate: string | null;
    amount: string | null;
    percent: string | null;
  };
  oneTimeItem: { employeeId: number; wageType: string; date: string; amount: string };
  correctionList: { area: string; employeeId: number; reason: 'rejected' | 'changed' };
}
