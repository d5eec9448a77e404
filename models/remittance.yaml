name: remittance
description: Pays the taxes, garnishments and deductions that are due. It can run every day.
selection: { program: company }
steps:
  - { id: remit, program: remittance, notify: [payroll-team] }
