" Highlighting for kakari's grammars and lexicons. Of two matches at one place, the later wins.
if exists('b:current_syntax')
  finish
endif

syntax case match
syntax match kakariOperator "[|;!@&]\|\\+\|\*\=->"
syntax match kakariNeck "-->\|:-\|:=\|?-"
syntax match kakariVariable "\<[[:upper:]_]\k*"
syntax match kakariFeature "\<[[:upper:]_]\@!\k\+\ze\s*:[-=]\@!"
syntax match kakariNumber "\<\(0x\x\+\|0o\o\+\|0b[01]\+\|\d[0-9_]*\(\.\d\+\)\=\([eE][-+]\=\d\+\)\=\)\>"
syntax match kakariNumber "\<0'\(\\.\|''\|.\)"
syntax match kakariBuiltin "\<\(opt\|star\|plus\|any_order\|not\|call\)\ze("
syntax match kakariDirective "\(^:-\s*\)\@20<=\l\k*"

syntax match kakariEscape "\\\(x\x\+\\\=\|\o\+\\\=\|.\)" contained
syntax region kakariQuoted start="'" end="'" contains=kakariEscape oneline
syntax region kakariString start=+"+ end=+"+ contains=kakariEscape
syntax region kakariString start="`" end="`" contains=kakariEscape oneline

syntax match kakariBinder "\\\|\<\(all\|forall\|exists\=\|some\|iota\)\>" contained
syntax match kakariRuleVariable "[?@]\k\+" contained
syntax region kakariLambda start="\(:\s*\)\@20<=<\ze[ \\?@!(-]*\k" start="\([[(,|]\s*\)\@20<=<\ze[\\?@]\=\k"
      \ skip="[-=]>" end=">" end="\ze}" contains=kakariBinder,kakariRuleVariable

syntax match kakariComment "%.*" contains=@Spell
syntax region kakariComment start="/\*" end="\*/" contains=@Spell
syntax sync minlines=100

highlight default link kakariOperator Operator
highlight default link kakariNeck Statement
highlight default link kakariVariable Identifier
highlight default link kakariRuleVariable Identifier
highlight default link kakariFeature Type
highlight default link kakariNumber Number
highlight default link kakariBuiltin Function
highlight default link kakariDirective PreProc
highlight default link kakariEscape SpecialChar
highlight default link kakariQuoted String
highlight default link kakariString String
highlight default link kakariLambda Special
highlight default link kakariBinder Keyword
highlight default link kakariComment Comment

let b:current_syntax = 'kakari'
