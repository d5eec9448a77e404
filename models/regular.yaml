name: regular
description: >-
  Pays an area's open or next period: calculates everyone, stops for review, then writes the bank file and the
  journal, reconciles them and closes the period.
selection: { program: payroll-area }
steps:
  - { id: calculate, program: payroll, setSize: 500, notify: [payroll-team] }
  - { id: error-gate, breakpoint: { incorrectAbove: 5% }, notify: [payroll-team] }
  - { id: audit, program: pre-pay-audit, setSize: 2000, notify: [payroll-team] }
  - id: review
    breakpoint: always
    instructions: Check the totals and the findings on the review page. Continuing releases the money.
    deadline: bank-cut-off
    notify: [payroll-team]
  - { id: prepayments, program: prepayments, setSize: 1000, notify: [payroll-team] }
  - { id: payment-file, program: payment-file, after: [prepayments], notify: [payroll-team] }
  - { id: posting, program: posting, after: [prepayments], notify: [payroll-team] }
  - { id: payslips, program: payslips, after: [payment-file], setSize: 5000, notify: [payroll-team] }
  - { id: reconcile, program: reconcile, after: [payment-file, posting], notify: [payroll-team] }
  - { id: close, program: close-period, after: [reconcile, payslips], notify: [payroll-team] }
