export * from "../../extension/tools/cache";
