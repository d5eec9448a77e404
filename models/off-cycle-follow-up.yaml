name: off-cycle-follow-up
description: Issues replacements, returned deposits and bank reversals, and pays and posts what other processes left.
selection: { program: follow-up }
steps:
  - { id: take, program: take-follow-ups, setSize: 500, notify: [payroll-team] }
  - id: review
    breakpoint: always
    instructions: Check what is to be paid again. Continuing releases the money.
    notify: [payroll-team]
  - { id: prepayments, program: prepayments, setSize: 1000, notify: [payroll-team] }
  - { id: payment-file, program: payment-file, after: [prepayments], notify: [payroll-team] }
  - { id: posting, program: posting, after: [prepayments], notify: [payroll-team] }
  - { id: payslips, program: payslips, after: [payment-file], setSize: 5000, notify: [payroll-team] }
  - { id: reconcile, program: reconcile, after: [payment-file, posting], notify: [payroll-team] }
