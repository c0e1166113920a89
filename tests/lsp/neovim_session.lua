-- Edits the open file through Neovim's own client, and writes what it saw to result.json.

local seen = {}

local function ask(method, line, word, more)
  local text = vim.fn.getline(line)
  vim.api.nvim_win_set_cursor(0, { line, text:find(word, 1, true) + #word - 1 })
  local params = vim.tbl_extend("force", vim.lsp.util.make_position_params(0, "utf-16"), more or {})
  local _, response = next(vim.lsp.buf_request_sync(0, method, params, 60000))
  return assert(response.result, vim.inspect(response))
end

local function problems(count)
  assert(vim.wait(60000, function() return #vim.diagnostic.get(0) == count end, 20), "the diagnostics never came")
  return vim.diagnostic.get(0)
end

local ok, failure = pcall(function()
  local problem = problems(1)[1]
  seen.marked = vim.fn.getline(problem.lnum + 1):sub(problem.col + 1, problem.end_col)
  local range = vim.lsp.util.make_given_range_params({ 3, 0 }, { 3, 1 }, 0, "utf-16").range
  local fix = ask("textDocument/codeAction", 3, "prnt", { range = range, context = { diagnostics = {} } })[1]
  vim.lsp.util.apply_workspace_edit(fix.edit, "utf-16")
  problems(0)
  seen.completion = ask("textDocument/completion", 3, "@spe").items[1].label
  vim.lsp.util.apply_workspace_edit(ask("textDocument/rename", 3, "@spe", { newName = "größe" }), "utf-16")
  local edits = ask("textDocument/formatting", 1, "(", { options = { tabSize = 2, insertSpaces = true } })
  vim.lsp.util.apply_text_edits(edits, vim.api.nvim_get_current_buf(), "utf-16")
  seen.hover = ask("textDocument/hover", 3, "@gr").contents.value
  vim.cmd("write")
end)
seen.failure = not ok and failure or nil
vim.fn.writefile({ vim.fn.json_encode(seen) }, "result.json")
vim.cmd("qall!")
