// Talking to the server, which does all reading, deciding and drawing.

const GONE = "The server does not answer. If it was stopped, run `certify serve` again.";

/** The answer of a task. Any failure is an answer with `error`; a cancelled task gives null. */
export async function ask(task, request, { signal, onProgress } = {}) {
  try {
    const response = await fetch(task, { method: "POST", body: JSON.stringify(request), signal });
    if (!response.ok) return { error: await response.text() };
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let [rest, answer] = ["", { error: GONE }];
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      const lines = part.value.split("\n");
      lines[0] = rest + lines[0];
      rest = lines.pop();
      for (const message of lines.filter(Boolean).map((line) => JSON.parse(line))) {
        if ("progress" in message) onProgress?.(message.progress, message.ahead);
        else answer = message;
      }
    }
    return answer;
  } catch {
    return signal?.aborted ? null : { error: GONE };
  }
}

/** Offer a file from an answer for download. */
export function save({ name, data }) {
  const bytes = Uint8Array.from(atob(data), (character) => character.charCodeAt(0));
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
