import { MEMORY_BYTES, SHADOW, STACK_TOP } from "../layout";

const splitWords = (text: string): string[] => text.trim().split(/\s+/);

// The front end is called directly: the driver takes time, and refuses the address checks for this target.
const TARGET = splitWords(`
  clang -cc1 -triple wasm32-unknown-wasip1 -target-cpu generic -resource-dir /usr -fgnuc-version=4.2.1
  -fvisibility=hidden -disable-free -disable-llvm-verifier -discard-value-names -o /output`);
const CPP_HEADERS = splitWords(
  "-internal-isystem /usr/include/wasm32-wasip1/c++/v1 -internal-isystem /usr/include/c++/v1",
);
const C_HEADERS = splitWords("-internal-isystem /usr/include -internal-isystem /usr/include/wasm32-wasip1");

// These flags keep the optimizer from removing the faults that the simulation should detect.
const CODE = splitWords(`
  -O1 -fno-inline -fno-builtin -fno-finite-loops -fno-delete-null-pointer-checks -relaxed-aliasing
  -fwrapv -D_GNU_SOURCE -DARDUINO=10819`);
const CPP = splitWords("-std=gnu++17 -fno-rtti -fno-threadsafe-statics -mconstructor-aliases -fdeprecated-macro");

const CHECKS = splitWords(`
  -fsanitize=address,array-bounds,return -fsanitize-recover=address,array-bounds -fsanitize-minimal-runtime
  -fsanitize-address-use-after-return=never -fsanitize-coverage-type=2 -fsanitize-coverage-trace-pc
  -fsanitize-coverage-no-prune -mllvm -asan-mapping-offset=${SHADOW} -mllvm -asan-instrumentation-with-call-threshold=0
  -debug-info-kind=line-tables-only -dwarf-version=4 -fdebug-compilation-dir=/`);

// Code that GCC accepts must compile here too. No source line is quoted, since it may contain a password.
const MESSAGES = splitWords(`
  -fno-caret-diagnostics -fno-diagnostics-fixit-info -fno-spell-checking -ferror-limit 5 -Wno-everything
  -Wreturn-type -Wno-error=return-type -Warray-bounds -Wnon-pod-varargs -Wno-error=non-pod-varargs`);

/** As core/runtime/c_library.cpp and local_time.cpp define them. */
const WRAPPED = splitWords(`
  strlen memcpy memmove memset strcpy strcat strncpy strncat vsnprintf atoi atol atof strcmp strstr
  localtime localtime_r mktime`);

export const PRELUDE = "/prelude.pch";

/** The file that lists the functions which the host implements. Any other undefined symbol is a link error. */
export const IMPORTS = "/imports";

export type UnitKind = "prelude" | "runtime" | "c" | "c++";

export function getCompilerArguments(
  kind: UnitKind,
  path: string,
  isCharSigned: boolean,
  more: readonly string[],
): string[] {
  return [
    ...TARGET,
    ...(kind === "c" ? ["-std=gnu11"] : [...CPP, ...CPP_HEADERS]),
    ...C_HEADERS,
    ...CODE,
    ...(isCharSigned ? [] : ["-fno-signed-char"]),
    ...MESSAGES,
    ...(kind === "runtime" ? [`-DBOARD_SHADOW=${SHADOW}`] : CHECKS),
    ...(kind === "prelude" ? ["-emit-pch", "-fno-pch-timestamp", "-fpch-instantiate-templates"] : ["-emit-obj"]),
    ...(kind === "c++" ? ["-include-pch", PRELUDE] : []),
    ...["-I/core/arduino", "-dependency-file", "/dependencies", "-MT", "output"],
    ...more,
    ...["-x", kind === "c" ? "c" : kind === "prelude" ? "c++-header" : "c++", path],
  ];
}

export function getLinkerArguments(objects: readonly string[]): string[] {
  return [
    ...splitWords(`
      wasm-ld -m wasm32 -L/usr/lib/wasm32-wasip1 --no-entry --stack-first -z stack-size=${STACK_TOP}
      --initial-memory=${MEMORY_BYTES} --max-memory=${MEMORY_BYTES} --export=__heap_base --export=__stack_pointer
      --export-table --allow-undefined-file=${IMPORTS} --error-limit=0 -o /output`),
    ...WRAPPED.map((name) => `--wrap=${name}`),
    ...objects,
    ...splitWords("-lc++ -lc++abi -lc /usr/lib/wasm32-unknown-wasip1/libclang_rt.builtins.a"),
  ];
}
