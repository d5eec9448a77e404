# What the invented provider Paywell gets, and what it sends back.
provider: Paywell
folder: outbox
ids: { S001: 786, S002: 42, S003: 913 }
lookups:
  pay-codes: { SALARY: 100, REGULAR: 110, OVERTIME: 120, BONUS: 200, HEALTH: 510, 401K: 520 }

records:
  person:
    source: person
    fields:
      surname: { source: last_name, required: true }
      hired: hire_date
      left: termination_date
  account:
    source: bank-accounts
    key: [priority]
    fields: { priority: priority, bank: routing_number, account: account_number, amount: amount }
  pay:
    source: wages
    retro: { "*": difference }
    fields:
      code: { source: wage_type, lookup: pay-codes }
      period: for_period
      amount: amount

layout:
  format: fixed-width
  fileName: "{interface}_{period}_{number:4}.txt"
  header: [{ constant: H }, { run: period, width: 6 }, { run: number, width: 4, pad: 0 }]
  employee: [{ constant: E }, { field: id, width: 6, pad: 0 }, { field: event, width: 12, upper: true }]
  rows:
    person:
      - { constant: P }
      - { field: surname, width: 20, cut: true }
      - { field: hired, width: 8, date: YYYYMMDD }
      - { field: left, width: 8, date: YYYYMMDD }
    account:
      - { constant: A }
      - { field: action, width: 7, upper: true }
      - { field: priority, width: 2, pad: 0 }
      - { field: bank, width: 9 }
      - { field: account, width: 17 }
      - { field: amount, width: 9, pad: 0, decimals: 2, point: implied }
    pay:
      - { constant: W }
      - { field: code, width: 3 }
      - { field: period, width: 7 }
      - { field: amount, width: 10, pad: 0, decimals: 2, point: implied, sign: leading }
  trailer:
    - { constant: T }
    - { count: employees, width: 6, pad: 0 }
    - { total: pay.amount, width: 14, pad: 0, decimals: 2, point: implied, sign: leading }

results:
  folder: inbox
  paidBy: provider
  tolerance: 0.01
  wageTypes:
    100: SALARY
    110: REGULAR
    120: OVERTIME
    200: BONUS
    510: HEALTH
    520: 401K
    900: FIT
    910: SS
    911: MEDICARE
    950: EMPLOYER_SS
    951: EMPLOYER_MEDICARE
  layout:
    format: delimited
    fileName: "results_{period}*.csv"
    header: [{ constant: H }, provider, batch, area, period]
    employee: [{ constant: E }, id, { field: gross, decimals: 2 }, net, currency]
    rows:
      line: [{ constant: L }, wage_type, amount]
    trailer: [{ constant: T }, { count: employees }, { total: employee.gross }]
