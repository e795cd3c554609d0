import type { JSX } from "preact";
import type { TableView } from "../../extension/src/editor/server/query-view";

export function Rows({ table: { columns, rows, cost } }: { table: TableView }): JSX.Element {
  const getColumnClass = (index: number): string => (columns[index]?.isNumber ? "number" : "");
  return (
    <>
      <p>{cost}</p>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
      <section class="scroll rows" tabIndex={0} aria-label="Rows">
        <table>
          <thead>
            <tr>
              <th scope="col" class="number muted cost" title="The SRAM that the row takes on the board">
                Bytes
              </th>
              {columns.map(({ name }, index) => (
                <th key={index} scope="col" class={getColumnClass(index)}>
                  {name}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map(({ cells, bytes }, row) => (
              <tr key={row}>
                <td class="number muted cost">{bytes.toLocaleString("en-US")}</td>
                {cells.map(({ text, cut, bytes: size }, index) => (
                  <td key={index} class={getColumnClass(index)}>
                    {text ?? <i class="muted">NULL</i>}
                    {cut && <i class="muted">… {size.toLocaleString("en-US")} bytes in all</i>}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </section>
    </>
  );
}
