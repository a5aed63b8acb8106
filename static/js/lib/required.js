/**
 * Returns a value that the page's markup or the server's data guarantees, and throws if it is missing after all.
 * @template T
 * @param {T | null | undefined} value
 * @returns {T}
 */
export function required(value, description = "A required value") {
  if (value === null || value === undefined) throw new Error(`${description} is missing.`);
  return value;
}
