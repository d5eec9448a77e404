name: simulation
description: Calculates any period as it stands today. It stores no result, locks nothing and pays nobody.
selection: { program: payroll-area }
steps:
  - { id: calculate, program: payroll-simulation, setSize: 500 }
