/** The maximum number of directories that are searched for the files of one sketch. */
export const MAX_DIRECTORIES = 200;

export function isTab(name: string): boolean {
  return /\.(ino|pde)$/i.test(name);
}

export function isHeader(name: string): boolean {
  return /\.(h|hh|hpp|tpp|ipp)$/i.test(name);
}

export function isSource(name: string): boolean {
  return isTab(name) || isHeader(name) || /\.(c|cc|cpp|cxx)$/i.test(name);
}

export function isSchema(name: string): boolean {
  return /\.sql$/i.test(name);
}
