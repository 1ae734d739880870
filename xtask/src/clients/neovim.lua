-- Writes to ../screen what `weave lsp` tells Neovim of the open file, before and after an edit.

local function main()
  local config = { name = "weave", cmd = { vim.env.WEAVE, "lsp", "--inlay-hints" } }
  -- Neovim 0.7 has no `start`.
  local id = assert((vim.lsp.start or vim.lsp.start_client)(config), "the server did not start")
  vim.lsp.buf_attach_client(0, id)
  local client = vim.lsp.get_client_by_id(id)
  assert(vim.wait(60000, function() return client.initialized end), "the server is silent")

  local function ask(method, params)
    params.textDocument = { uri = vim.uri_from_bufnr(0) }
    return assert(vim.lsp.buf_request_sync(0, method, params, 60000))[id].result
  end
  local shown = {}
  local function hover(word)
    assert(vim.fn.search(word, "w") > 0)
    local answer = ask("textDocument/hover", vim.lsp.util.make_position_params(0, "utf-16"))
    local first = answer.contents.value:match("[^\n]*")
    table.insert(shown, word .. ": " .. (first:match("%*%*(.-)%*%*") or first))
  end

  hover("second")
  hover("print")
  -- Each crab is four bytes, and two of the protocol's columns.
  vim.api.nvim_buf_set_text(0, 0, 14, 0, 14, { '"🦀🦀🦀🦀", unsaved, ' })
  hover("unsaved")
  hover("first")
  local range = { start = { line = 0, character = 0 }, ["end"] = { line = 3, character = 0 } }
  for _, hint in ipairs(ask("textDocument/inlayHint", { range = range })) do
    table.insert(shown, hint.position.line + 1 .. ": " .. hint.label:match("[^,]*"))
  end
  vim.fn.writefile(shown, "../screen")
end

local ok, reason = pcall(main)
if not ok then
  io.stderr:write(tostring(reason), "\n")
end
vim.cmd(ok and "qall!" or "cquit!")
