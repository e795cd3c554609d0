import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { BoardAction, BoardView } from "../../extension/src/editor/board/view";
import type { ViewProps } from "../shared/mount";

/** A box that scrolls to its end as it grows, unless the user has scrolled up. */
function AutoScrollBox({ label, children }: { label: string; children: ComponentChildren }): JSX.Element {
  const box = useRef<HTMLElement>(null);
  const isAtEnd = useRef(true);
  const scrollToEnd = (): void => {
    if (isAtEnd.current) box.current?.scrollTo({ top: box.current.scrollHeight });
  };
  useLayoutEffect(scrollToEnd);
  useLayoutEffect(() => {
    // Resizing rewraps the lines, which moves the end.
    const resizeObserver = new ResizeObserver(scrollToEnd);
    if (box.current) resizeObserver.observe(box.current);
    return () => resizeObserver.disconnect();
  }, []);
  const onScroll = ({ currentTarget }: { currentTarget: HTMLElement }): void => {
    isAtEnd.current = currentTarget.scrollHeight - currentTarget.scrollTop - currentTarget.clientHeight < 4;
  };
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <section ref={box} class="tail" aria-label={label} tabIndex={0} onScroll={onScroll}>
      {children}
    </section>
  );
}

export function SerialMonitor({ state, send }: ViewProps<BoardView, BoardAction>): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  const submit = (event: Event): void => {
    event.preventDefault();
    if (!input.current) return;
    send({ type: "serial", line: input.current.value });
    input.current.value = "";
  };
  return (
    <>
      <h2>Serial monitor</h2>
      <AutoScrollBox label="Serial output">
        {state.serial === "" ? <p class="muted empty">Nothing has been printed.</p> : <pre>{state.serial}</pre>}
      </AutoScrollBox>
      {state.inputs && (
        <form class="send" onSubmit={submit}>
          <input ref={input} aria-label="Serial input" placeholder="A line to send" disabled={!state.isRunning} />
          <button type="submit" class="secondary" disabled={!state.isRunning}>
            Send
          </button>
        </form>
      )}
    </>
  );
}

export function Statements({ statements, traffic }: Pick<BoardView, "statements" | "traffic">): JSX.Element {
  return (
    <>
      <h2>Statements</h2>
      {traffic && <p class="muted">{traffic}</p>}
      <AutoScrollBox label="Statements">
        {statements.length === 0 && <p class="muted empty">Nothing has been sent to the server.</p>}
        <ol class="statements">
          {statements.map(({ id, time, request, answer, failed }) => (
            <li key={id}>
              <span class="muted number" title="Board time">
                {time}
              </span>
              <div>
                <code>{request}</code>
                <div class={failed ? "fail" : "muted"}>{answer}</div>
              </div>
            </li>
          ))}
        </ol>
      </AutoScrollBox>
    </>
  );
}
