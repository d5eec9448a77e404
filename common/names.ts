/** An import asks for the same few names millions of times. */
function remembering(convert: (name: string) => string): (name: string) => string {
  const known = new Map<string, string>();
  return (name) => {
    const converted = known.get(name) ?? convert(name);
    known.set(name, converted);
    return converted;
  };
}

export const snakeCase = remembering((name) =>
  name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`),
);

export const camelCase = remembering((name) =>
  name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase()),
);
