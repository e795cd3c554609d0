import type { JSX } from "preact";
import type { StoredRowsView } from "../../extension/src/editor/board/written-tables";

export function StoredRows({ tables, notes }: StoredRowsView): JSX.Element {
  return (
    <>
      <h2>Stored rows</h2>
      {tables.length === 0 && <p class="muted">The sketch has stored nothing yet.</p>}
      {tables.map(({ name, summary, columns, rows }) => (
        <div key={name}>
          <p>
            <b>{name}</b> <span class="muted">{summary}</span>
          </p>
          {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
          <section class="scroll stored" tabIndex={0} aria-label={`Rows of ${name}`}>
            <table>
              <thead>
                <tr>
                  {columns.map((column) => (
                    <th key={column} scope="col">
                      {column}
                    </th>
                  ))}
                </tr>
              </thead>
              <tbody>
                {rows.map((cells, row) => (
                  <tr key={row}>
                    {cells.map((text, index) => (
                      <td key={index}>{text ?? <i class="muted">NULL</i>}</td>
                    ))}
                  </tr>
                ))}
              </tbody>
            </table>
          </section>
        </div>
      ))}
      {notes.map((note) => (
        <p key={note} class="muted">
          {note}
        </p>
      ))}
    </>
  );
}
