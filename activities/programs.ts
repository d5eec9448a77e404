import type { Condition, NamedDeadline, Program, Selection } from '../process/program.js';
import { closePeriod } from './areas/close-period.js';
import { auditFinding, netPayChangeAbove } from './audit/conditions.js';
import { prePayAudit } from './audit/program.js';
import { incorrectAbove } from './engine/incorrect-above.js';
import { importFolder } from './imports/folder.js';
import { followUpSelection, takeFollowUps } from './off-cycle/follow-up.js';
import { offCyclePayroll } from './off-cycle/program.js';
import { offCycle } from './off-cycle/selection.js';
import { bankCutOff } from './payment-file/effective-date.js';
import { paymentFile } from './payment-file/program.js';
import { payroll } from './payroll/program.js';
import { payrollSimulation } from './payroll/simulation.js';
import { payslips } from './payslips/program.js';
import { posting } from './posting/program.js';
import { prepayments } from './prepayments/program.js';
import { providerAwaits } from './provider/condition.js';
import { providerConfirm } from './provider/confirm.js';
import { providerDeliver } from './provider/deliver.js';
import { providerExtract } from './provider/extract.js';
import { providerGrossPay } from './provider/gross-pay.js';
import { providerImport } from './provider/import.js';
import { providerReconcile } from './provider/reconcile.js';
import { providerRelease } from './provider/release.js';
import { providerRender } from './provider/render.js';
import { providerSelection } from './provider/selection.js';
import { reconcile } from './reconcile/program.js';
import { companySelection, remittance } from './remittance/program.js';
import { payrollArea } from './selection/payroll-area.js';

export const programs: readonly Program[] = [
  payroll,
  payrollSimulation,
  prePayAudit,
  prepayments,
  paymentFile,
  posting,
  reconcile,
  closePeriod,
  offCyclePayroll,
  takeFollowUps,
  payslips,
  remittance,
  importFolder,
  providerGrossPay,
  providerExtract,
  providerRender,
  providerDeliver,
  providerConfirm,
  providerImport,
  providerReconcile,
  providerRelease,
];
export const selections: readonly Selection[] = [
  payrollArea,
  offCycle,
  followUpSelection,
  companySelection,
  providerSelection,
];
export const conditions: readonly Condition[] = [
  incorrectAbove,
  netPayChangeAbove,
  auditFinding,
  providerAwaits,
];
export const deadlines: Readonly<Record<string, NamedDeadline>> = { 'bank-cut-off': bankCutOff };
