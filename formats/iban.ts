/** The ISO 13616 check: moved round and read as a number, it leaves 1 when divided by 97. */
function isIban(text: string): boolean {
  return /^[A-Z]{2}\d\d[A-Z0-9]{11,30}$/.test(text) && remainderOf(text.slice(4) + text.slice(0, 4)) === 1n;
}

export function isSaudiIban(text: string): boolean {
  return /^SA\d{4}[A-Z0-9]{18}$/.test(text) && isIban(text);
}

export function ibanOf(country: string, account: string): string {
  return country + String(98n - remainderOf(`${account}${country}00`)).padStart(2, '0') + account;
}

function remainderOf(text: string): bigint {
  return BigInt(text.replace(/[A-Z]/g, (letter) => String(Number.parseInt(letter, 36)))) % 97n;
}
