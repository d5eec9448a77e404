name: provider-master-data
description: Sends a provider what has changed in people's data. It calculates nothing, and may run often in a period.
selection: { program: provider }
steps:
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
