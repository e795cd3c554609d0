declare module "@pnpm/npm-conf" {
  export default function npmConf(overrides?: object): {
    config: { get(key: string): unknown; snapshot: Record<string, string> };
  };
}
