import type { JSX } from "preact";
import type { SketchLine } from "../../extension/src/simulator/diagnostics/source-locator";

interface Props {
  readonly location: SketchLine | undefined;
  readonly send: (action: { readonly type: "reveal"; readonly location: SketchLine }) => void;
}

export function LocationLink({ location, send }: Props): JSX.Element | null {
  if (!location) return null;
  return (
    <button type="button" class="link" onClick={() => send({ type: "reveal", location })}>
      {location.file}:{location.line}
    </button>
  );
}
