-- Writes a proof by RSP in Neovim, set up as the manual says, and then changes an import.
-- Run it from the top of the repository, with
-- `ccsp` on the path: nvim --headless --clean -c "luafile editors/neovim/rsp.test.lua"

local PATIENCE = 60000
local checked, problems

---Waits for the diagnostics of the text as it is now.
---@return table[]
local function diagnostics()
  vim.lsp.buf_request_sync(0, "textDocument/documentSymbol", vim.lsp.util.make_position_params(0, "utf-16"), PATIENCE)
  local version = vim.lsp.util.buf_versions[vim.api.nvim_get_current_buf()]
  assert(vim.wait(PATIENCE, function() return checked == version end), "no diagnostics came")
  return problems
end

---@param method string
---@param params table
---@return table
local function ask(method, params)
  local _, answer = next(assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, PATIENCE)))
  return assert(answer.result, method .. " gave nothing")
end

---@return string
local function text()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), "\n")
end

---@param word string
---@return string
local function hover(word)
  assert(vim.fn.search(word, "cw") > 0, "no " .. word .. " in\n" .. text())
  return ask("hover", vim.lsp.util.make_position_params(0, "utf-16")).contents.value
end

---Goes to the first problem, and takes the first action that is offered there.
---@param problem table
local function mend(problem)
  local start = problem.range.start
  -- The text has no character of two UTF-16 units, so a column counts characters.
  local column = vim.fn.byteidx(vim.fn.getline(start.line + 1), start.character)
  vim.api.nvim_win_set_cursor(0, { start.line + 1, column })
  local params = vim.lsp.util.make_range_params(0, "utf-16")
  params.context = { diagnostics = { problem } }
  local action = assert(ask("codeAction", params)[1], "no action for " .. problem.message .. " in\n" .. text())
  vim.lsp.util.apply_workspace_edit(action.edit, "utf-16")
end

---Changes an imported file behind the editor's back, and waits for the error.
local function change_an_import()
  local library = vim.fn.tempname() .. ".proof"
  vim.fn.writefile({ "proc P = a.b;" }, library)
  vim.api.nvim_buf_set_lines(0, 0, -1, true, { 'import "' .. library .. '";', "theorem g: P = a.b by auto;" })
  assert(#diagnostics() == 0)
  vim.fn.writefile({ "proc P = a.c;" }, library)
  assert(vim.wait(PATIENCE, function() return #problems > 0 end), "the change went unnoticed")
end

local function main()
  local manual = table.concat(vim.fn.readfile("docs/editors.md"), "\n")
  assert(loadstring(manual:match("```lua\n(.-)```")))()
  vim.lsp.handlers["textDocument/publishDiagnostics"] = function(_, result)
    checked, problems = result.version, result.diagnostics
  end

  local file = vim.fn.tempname() .. ".proof"
  vim.cmd("edit " .. file)
  assert(vim.wait(PATIENCE, function() return checked ~= nil end), "the server did not start")
  vim.api.nvim_buf_set_lines(0, 0, -1, true, {
    "proc Slow = <x | x = tické.tau.tické.x>;",
    "proc Fast = <y | y = tické.y>;",
    "theorem same: Slow = Fats",
    "proof",
    "  by sorry;",
    "qed",
  })
  assert(diagnostics()[1].message:find("Fats"))
  assert(hover("Slow"):find("-tické-> tau.tické.Slow", 1, true))
  for _ = 1, 12 do
    if #diagnostics() > 0 then mend(diagnostics()[1]) end
  end
  assert(#diagnostics() == 0 and not text():find("sorry") and not text():find("auto"), text())
  assert(hover([[\<rsp\>]]):find("tické", 1, true), "the goals of rsp are not shown")

  vim.cmd("silent write")
  local report = vim.fn.system({ "ccsp", "check", file })
  assert(vim.v.shell_error == 0 and report:find("certified exactly"), report)
  io.stdout:write(text(), "\n")
  change_an_import()
  local messages = vim.api.nvim_exec("messages", true)
  assert(not messages:find("deprecated"), messages)
end

local passed, failure = xpcall(main, debug.traceback)
io.stderr:write(passed and "" or failure .. "\n")
vim.cmd(passed and "qall!" or "cquit!")
