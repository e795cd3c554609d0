// What the SQL benchmark calls, in one bundle.

export { buildSketchSchema } from "../../extension/src/analysis/sketch-schema";
export { loadAnalyzer } from "../../extension/src/project/analyzer";
export { readSchemaText } from "../../extension/src/project/schema-file";
export { RULES } from "../../extension/src/rules/all-rules";
export { buildModel } from "../../extension/src/sketch/build-model";
