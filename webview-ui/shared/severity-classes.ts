/** The CSS class of a notice, by the severity of its diagnostic. */
export const SEVERITY_CLASSES = { error: "fail", warning: "warn", info: "info", pass: "pass" } as const;
