name: provider-gross
description: Calculates gross pay, hands it to a provider, takes the results back, posts them and closes the period.
selection: { program: provider }
steps:
  - { id: calculate, program: provider-gross-pay, setSize: 500, notify: [payroll-team] }
  - id: error-gate
    breakpoint: { incorrectAbove: 0 }
    instructions: Correct the errors and repeat the process. Continuing hands off everyone else.
    notify: [payroll-team]
  - { id: extract, program: provider-extract, setSize: 2000, notify: [payroll-team] }
  - { id: render, program: provider-render, notify: [payroll-team] }
  - { id: deliver, program: provider-deliver, notify: [payroll-team] }
  - id: receipt
    breakpoint: { providerAwaits: confirmation }
    instructions: >-
      Continue once the provider has taken the file in. If it rejected some people, first run:
      payloom provider confirm INTERFACE EXPORT --except NUMBERS
    notify: [payroll-team]
  - { id: confirm, program: provider-confirm, notify: [payroll-team] }
  - id: arrival
    breakpoint: { providerAwaits: results }
    instructions: Continue once the results file is in its folder.
    notify: [payroll-team]
  - { id: import, program: provider-import, notify: [payroll-team] }
  - { id: compare, program: provider-reconcile, notify: [payroll-team] }
  - id: mismatches
    breakpoint: { providerAwaits: decision }
    instructions: See them with "payloom provider results". Accept each or set it aside, and repeat the process.
    notify: [payroll-team]
  - { id: release, program: provider-release, notify: [payroll-team] }
  - id: review
    breakpoint: { providerAwaits: payment }
    instructions: Check the totals. Continuing releases the money.
    deadline: bank-cut-off
    notify: [payroll-team]
  - { id: prepayments, program: prepayments, setSize: 1000, notify: [payroll-team] }
  - { id: payment-file, program: payment-file, after: [prepayments], notify: [payroll-team] }
  - { id: posting, program: posting, after: [prepayments], notify: [payroll-team] }
  - { id: reconcile, program: reconcile, after: [payment-file, posting], notify: [payroll-team] }
  - { id: close, program: close-period, notify: [payroll-team] }
