-- Starts `gdlisp lsp` for the Lisp files of a Godot project. Copy this file into ~/.config/nvim/plugin/.

local clients = {}

local function project_of(file)
  local marker = vim.fn.findfile("project.godot", vim.fn.escape(vim.fn.fnamemodify(file, ":p:h"), " ,;") .. ";")
  return marker ~= "" and vim.fn.fnamemodify(marker, ":p:h") or nil
end

vim.api.nvim_create_autocmd("FileType", {
  pattern = "lisp",
  callback = function(event)
    local root = project_of(vim.api.nvim_buf_get_name(event.buf))
    if not root then
      return
    end
    local config = { name = "gdlisp", cmd = { "gdlisp", "lsp" }, root_dir = root }
    if vim.lsp.start then
      vim.lsp.start(config)
    else -- Neovim 0.7
      clients[root] = clients[root] or vim.lsp.start_client(config)
      vim.lsp.buf_attach_client(event.buf, clients[root])
    end
    vim.bo[event.buf].omnifunc = "v:lua.vim.lsp.omnifunc"
    vim.bo[event.buf].expandtab = true
    vim.opt_local.iskeyword:remove({ ":", "@-@", "$" })
  end,
})
