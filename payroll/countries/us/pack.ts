import { federalReserveDays } from '../../banking-days.js';
import { DataFault } from '../../data-fault.js';
import type { CountryPack } from '../country-pack.js';
import { federalTablesFor } from './federal-tables.js';
import { federalTaxes } from './federal-taxes.js';
import { wageTypes } from './wage-types.js';

const statesWithoutWageTax = ['AK', 'FL', 'NH', 'NV', 'SD', 'TN', 'TX', 'WY'];

export const unitedStates: CountryPack = {
  currency: 'USD',
  wageTypes,
  bankCalendar: federalReserveDays,

  checkPayDate(payDate) {
    const { year, standing } = federalTablesFor(payDate);
    return standing === 'draft' ? [`The federal tax tables for ${year} are a draft.`] : [];
  },

  statutoryLines(input) {
    if (input.state !== undefined && !statesWithoutWageTax.includes(input.state)) {
      throw new DataFault(
        'UNKNOWN_STATE',
        `There are no withholding tables for the state ${input.state}.`,
        `Correct the work state. Payloom can pay in ${statesWithoutWageTax.join(', ')}.`,
      );
    }
    return federalTaxes(input);
  },
};
