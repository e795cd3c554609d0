import { type ComponentType, render } from "preact";
import type { HostMessage, ViewMessage } from "../../extension/src/editor/panel";
import "./styles.css";

declare function acquireVsCodeApi(): { postMessage(message: unknown): void };

export interface ViewProps<State, Action = never> {
  readonly state: State;
  readonly send: (action: Action) => void;
}

/** Renders `View` with each state that its `Panel` sends. */
export function mount<State, Action = never>(View: ComponentType<ViewProps<State, Action>>): void {
  const host = acquireVsCodeApi();
  const post = (message: ViewMessage<Action>): void => host.postMessage(message);
  const send = (action: Action): void => post({ kind: "action", action });
  const root = document.querySelector("main") ?? document.body;
  window.addEventListener("message", ({ data }: MessageEvent<HostMessage<State> | undefined>) => {
    if (data?.state === undefined) return;
    render(
      <>
        {data.outdatedNotice && (
          <p role="alert" class="notice warn outdated">
            <b>Outdated.</b> {data.outdatedNotice}
          </p>
        )}
        <View state={data.state} send={send} />
      </>,
      root,
    );
  });
  post({ kind: "ready" });
}
