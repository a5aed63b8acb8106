// Words and numbers in the reader's language. The page loads its catalogue before any module runs.

/** @typedef {Record<string, string | number>} Values */

export const language = globalThis.document?.documentElement?.lang || "en";
const plurals = new Intl.PluralRules(language);

/**
 * A whole sentence or label, with values in its `{placeholders}`. Write the English out in the call, to be extracted.
 * @param {string} english
 * @param {Values} values
 */
export function gettext(english, values = {}) {
  return filled(translations(english)?.[0] ?? english, values);
}

/**
 * The same for a text that depends on a number, which is the placeholder `{count}`.
 * @param {string} one
 * @param {string} several
 * @param {number} count
 * @param {Values} values
 */
export function ngettext(one, several, count, values = {}) {
  const forms = translations(one) ?? [one, several];
  return filled(forms.at(plurals.select(count) === "one" ? 0 : -1) ?? several, { count: figure(count), ...values });
}

/** @type {(value: number, decimals?: number) => string} */
export const figure = (value, decimals = 1) => value.toLocaleString(language, { maximumFractionDigits: decimals });

/** @param {string} english */
const translations = (english) => globalThis.catalogue?.[english];

/** @type {(form: string, values: Values) => string} */
const filled = (form, values) => form.replace(/\{(\w+)\}/g, (whole, name) => String(values[name] ?? whole));
