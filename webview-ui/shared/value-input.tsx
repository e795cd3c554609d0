import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { InputRejection } from "../../extension/src/editor/board/input-state";

interface ValueInputProps {
  readonly id: string;
  readonly placeholder: string;
  readonly disabled?: boolean;
  /** The value that is in effect. */
  readonly text: string;
  /** The `id` of this field's rejection, if its last edit was refused. */
  readonly rejectionId: number | undefined;
  readonly onCommit: (text: string) => void;
}

/** The input is uncontrolled, since states arrive while the user types. It is reset when it is refused or disabled. */
export function ValueInput({ text, rejectionId, onCommit, ...attributes }: ValueInputProps): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  const { disabled } = attributes;
  useLayoutEffect(() => {
    if (input.current && (rejectionId !== undefined || disabled)) input.current.value = text;
  }, [rejectionId, disabled]);
  return (
    <input
      {...attributes}
      ref={input}
      type="text"
      defaultValue={text}
      onChange={({ currentTarget }) => onCommit(currentTarget.value)}
    />
  );
}

/** Shows `rejection` if it is about one of `fields`. */
export function RejectionNotice({
  rejection,
  fields,
}: {
  readonly rejection: InputRejection | undefined;
  readonly fields: readonly { readonly name: string }[];
}): JSX.Element | null {
  const notice = useRef<HTMLParagraphElement>(null);
  useLayoutEffect(() => void notice.current?.scrollIntoView({ block: "nearest" }), [rejection?.id]);
  if (!fields.some(({ name }) => name === rejection?.name)) return null;
  return (
    <p ref={notice} role="alert" class="notice warn">
      {rejection?.message}
    </p>
  );
}
