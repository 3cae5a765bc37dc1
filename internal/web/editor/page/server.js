// Ended is thrown once the command no longer answers.
export class Ended extends Error {}

// ask has the server do an action, and returns its last reply; see routes.go.
export async function ask(action, {body, signal, onProgress} = {}) {
  let reply = {}, text = "";
  try {
    const response = await fetch(action, {method: "POST", body: JSON.stringify(body), signal});
    if (!response.ok) return {error: await response.text()};
    const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
    for (let chunk; reader && !(chunk = await reader.read()).done;) {
      const lines = (text + chunk.value).split("\n");
      text = lines.pop();
      for (const line of lines) reply = JSON.parse(line);
      onProgress?.(reply.progress);
    }
  } catch {
    // A cancelled action may have come to its end all the same.
    if (signal?.aborted) return {...await ask("look"), message: "Cancelled."};
    throw new Ended();
  }
  return reply;
}
