% The content words that the grammar knows, and how they inflect. Part of japanese.dcg. Lexical rules
% make the entries from the lists below them.
%
% Any other word is guessed. Listing a word gives it a sort or a frame of cases, and is the only
% sure way to read one that is written in hiragana.

% 1. Nouns, by their sort

Word := 名詞{word: Word, sort: Sort} :- nouns(Sort, Words), member(Word, Words).

nouns(person, [私, 僕, あなた, 君, 彼, 彼女, 誰, 人, 男, 女, 子供, 子ども, 少年, 少女, 父, 母, 兄,
               姉, 弟, 妹, 家族, 友達, 先生, 学生, 生徒, 医者, 客, みんな, 太郎, 次郎, 花子, 田中,
               山田, 鈴木, わたし, わたくし, ぼく, 俺, おれ, きみ, だれ, どなた, 誰か, 誰も, みなさん,
               皆さん, 自分, お父さん, お母さん, おじいさん, おばあさん, 赤ちゃん]).
nouns(animal, [犬, 猫, 鳥, 魚, 馬, 牛, 象, 蝶, 虫, ねずみ, 動物]).
nouns(food,   [ご飯, パン, 肉, 野菜, 果物, りんご, みかん, バナナ, 卵, 寿司, ケーキ, 水, お茶, 牛乳,
               コーヒー, 酒, ビール, 物, もの, 朝ご飯, 昼ご飯, 晩ご飯]).
nouns(tool,   [車, 電車, バス, 自転車, 飛行機, 鉛筆, ペン, 箸, 望遠鏡, テレビ, 日本語, 英語]).
nouns(thing,  [これ, それ, あれ, 何, 本, 手紙, 新聞, 雑誌, 辞書, 写真, 絵, 花, 木, 机, 椅子, 窓,
               ドア, 時計, 傘, 鞄, 靴, 服, 帽子, お金, プレゼント, 目, 耳, 鼻, 手, 足, 頭, 髪, 雨,
               雪, 風, 星, 月, 天気, 名前, 言葉, 音楽, 歌, 問題, 文, 意味, こと,
               どれ, なに, なん, いずれ, こちら, そちら, あちら, どちら, こっち, そっち,
               あっち, どっち, ほう, はず, つもり, わけ, せい, おかげ, だめ, すべて, 全て, 多く, その他]).
nouns(place,  [ここ, そこ, あそこ, どこ, 家, 部屋, 庭, 教室, 図書館, 公園, 駅, 店, 町, 国, 道, 山,
               川, 海, 森, 空, 上, 下, 中, 外, 前, 日本, 東京, 京都, 大阪, アメリカ, どこか, そば, 近く, 遠く]).
nouns(organisation, [学校, 大学, 会社, 銀行, 病院]).
nouns(event,  [マラソン, 綱引き, 試合, 会議, 授業, 試験, 宿題, 仕事, 映画, 話, 祭り, パーティー,
               テニス, サッカー]).
nouns(time,   [今, 今日, 昨日, 明日, 毎日, 毎朝, 今朝, 朝, 昼, 夜, 今年, 去年, 来年, 先週, 来週, 春,
               夏, 秋, 冬, 日曜日, いつ, いつか, いま, きょう, きのう, あした, あさって, 今晩, 今夜,
               今週, 今月, 先月, 来月, 今度, 今回, 最近, 現在, 当時, さっき, あと, その後, この前, 年]).
nouns(number, [一つ, 二つ, 三つ, ひとつ, ふたつ, みっつ, ひとり, ふたり, いくつ, いくら, いくつか,
               一度, どのくらい, どのぐらい, どれくらい, どれぐらい]).
nouns(circumstance, [ため, とき, 時, ころ, ところ, うち, ほか, まま, たび, とおり, かわり, 代わり, ほど,
                     間, 際, 頃, 後, 場合, 何か, なにか]).

Word := 名詞{word: Word, sort: event} :- verbal_noun(Word, _).

% 2. Verbs
%
% A vowel stem is the same before most endings, so one entry with a choice of forms serves for all.

Word := 動詞{word: Word, lemma: Lemma, frame: Frame, form: Form} :-
    verb(Lemma, Class, Frame), inflected(Class, Lemma, Word, Form).
Stem := 動詞{F, word: Stem, lemma: Lemma, frame: Frame} :-
    verb(Lemma, vowel, Frame), atom_concat(Stem, る, Lemma), vowel_stem(Stem, F).

% The い of いる is too short to end a bunsetsu.
vowel_stem(Stem, {form: (irrealis | vowel | bound | euphonic)})        :- memberchk(Stem, [い, み]).
vowel_stem(Stem, {form: (irrealis | vowel | continuative | euphonic)}) :- \+ memberchk(Stem, [い, み]).

inflected(vowel, Lemma, Word, Form) :-
    atom_concat(Stem, る, Lemma), vowel_ending(Ending, Form), atom_concat(Stem, Ending, Word).
inflected(consonant, Lemma, Word, Form) :-
    sub_atom(Lemma, _, 1, 0, Last), atom_concat(Stem, Last, Lemma),
    consonant_ending(Regular, Last, Form),
    ( exception(Lemma, Form, Ending) -> Ending \= none ; Ending = Regular ),
    atom_concat(Stem, Ending, Word).
inflected(honorific, Lemma, Word, Form) :-                              % くださる, ください, くださいます
    (   inflected(consonant, Lemma, Word, Form)
    ;   re_replace("る$"/a, い, Lemma, Word), member(Form, [bound, plain])
    ).
inflected(suru, Lemma, Word, Form) :-
    atom_concat(Stem, する, Lemma),
    member(Ending-Form, [し-irrealis, さ-consonant, し-continuative, し-euphonic, する-plain,
                         すれば-conditional, しよう-modal, しろ-modal, せよ-modal, せず-te, すべき-noun]),
    atom_concat(Stem, Ending, Word).
inflected(kuru, くる, Word, Form) :-
    member(Word-Form, [こない-plain, こなかった-past, き-bound, き-euphonic, くる-plain, くれば-conditional,
                       こよう-modal]).

exception(ある, irrealis, none).    exception(ある, consonant, none).
exception(行く, euphonic, っ).      exception(いく, euphonic, っ).

vowel_ending(る, plain).    vowel_ending(れば, conditional).
vowel_ending(よう, modal).  vowel_ending(ろ, modal).    vowel_ending(よ, modal).

consonant_ending(Ending, Last, Form) :-
    consonant(Last, A, I, Short-Kind, Ba, Ou),
    member(Ending-Form, [A-irrealis, A-consonant, I-continuative, Short-Kind, Last-plain,
                         Ba-conditional, Ou-modal]).

consonant(う, わ, い, っ-euphonic, えば, おう).     consonant(く, か, き, い-euphonic, けば, こう).
consonant(ぐ, が, ぎ, い-voiced,   げば, ごう).     consonant(す, さ, し, し-euphonic, せば, そう).
consonant(つ, た, ち, っ-euphonic, てば, とう).     consonant(ぬ, な, に, ん-voiced,   ねば, のう).
consonant(ぶ, ば, び, ん-voiced,   べば, ぼう).     consonant(む, ま, み, ん-voiced,   めば, もう).
consonant(る, ら, り, っ-euphonic, れば, ろう).

verb(Lemma, Class, Frame) :- verbs(Pattern, Class, Lemmas), member(Lemma, Lemmas), cases(Pattern, Frame).
verb(Lemma, suru, Frame)  :- verbal_noun(Noun, Pattern), atom_concat(Noun, する, Lemma), cases(Pattern, Frame).

cases(act,          [slot(agt, が, animate)]).
cases(happen,       [slot(obj, が, any)]).
cases(exist,        [slot(obj, が, any), slot(loc, に, place)]).
cases(affect(Sort), [slot(agt, が, animate), slot(obj, を, Sort)]).
cases(reach(Sort),  [slot(agt, が, animate), slot(goal, に, Sort)]).
cases(move,         [slot(agt, が, animate), slot(goal, に, place), slot(path, を, place)]).
cases(give,         [slot(agt, が, animate), slot(obj, を, any), slot(goal, に, animate)]).
cases(get,          [slot(agt, が, animate), slot(obj, を, any), slot(source, に, animate)]).
cases(put,          [slot(agt, が, animate), slot(obj, を, any), slot(goal, に, any)]).
cases(say,          [slot(agt, が, animate), slot(obj, を, any), slot(quote, と, event),
                     slot(goal, に, animate)]).
cases(become,       [slot(obj, が, any), slot(goal, に, any)]).
cases(unknown,      [slot(agt, が, any), slot(obj, を, any)]).

verbs(act,           consonant, [働く, 遊ぶ, 休む, 泣く, 笑う, 鳴く, 立つ, 死ぬ, がんばる]).
verbs(act,           vowel,     [寝る, 起きる, 疲れる, 生まれる]).
verbs(happen,        consonant, [咲く, 降る, 吹く, 始まる, 終わる, 止まる, 分かる, わかる, かかる]).
verbs(happen,        vowel,     [見える, 聞こえる, 落ちる, 壊れる, できる, 出来る]).
verbs(exist,         consonant, [ある, 住む, おる]).
verbs(exist,         honorific, [いらっしゃる, ござる]).
verbs(exist,         vowel,     [いる]).
verbs(affect(food),  consonant, [飲む]).
verbs(affect(food),  vowel,     [食べる]).
verbs(affect(thing), consonant, [読む, 歌う, 撮る, 描く]).
verbs(affect(any),   consonant, [買う, 作る, 持つ, 使う, 待つ, 知る, 取る, 洗う, 探す, 呼ぶ, 飼う,
                                 追う, 切る, 壊す, やる, もつ, とる, なす]).
verbs(affect(any),   vowel,     [見る, 着る, 開ける, 閉める, 忘れる, 覚える, 始める, 調べる,
                                 追いかける, 捕まえる, 褒める, みる, やめる]).
verbs(affect(any),   suru,      [する]).
verbs(reach(any),    consonant, [会う, 乗る, 座る, 勝つ, 着く, 入る, つく, よる, おく,
                                 あたる, わたる, 間に合う, 及ぶ]).
verbs(reach(any),    suru,      [対する, 関する]).
verbs(move,          consonant, [行く, 帰る, 歩く, 走る, 泳ぐ, 飛ぶ, 登る, 渡る, いく]).
verbs(move,          kuru,      [くる]).
verbs(move,          vowel,     [出る, 逃げる, 降りる, 過ぎる]).
verbs(give,          consonant, [書く, 貸す, 売る, 渡す, 返す, 送る]).
verbs(give,          vowel,     [与える, あげる, くれる, 教える, 見せる]).
verbs(give,          honorific, [くださる, 下さる]).
verbs(get,           consonant, [もらう, 習う, 聞く, いただく]).
verbs(get,           vowel,     [借りる, もらえる, いただける]).
verbs(put,           consonant, [置く]).
verbs(put,           vowel,     [入れる, かける, つける]).
verbs(say,           consonant, [言う, 話す, 思う, いう]).
verbs(say,           honorific, [おっしゃる]).
verbs(say,           vowel,     [考える, 答える]).
verbs(become,        consonant, [なる]).

verbal_noun(参加, reach(event)).    verbal_noun(出席, reach(event)).    verbal_noun(電話, reach(animate)).
verbal_noun(勉強, affect(any)).     verbal_noun(研究, affect(any)).     verbal_noun(練習, affect(any)).
verbal_noun(掃除, affect(place)).   verbal_noun(料理, affect(food)).    verbal_noun(解析, affect(any)).
verbal_noun(説明, give).            verbal_noun(紹介, give).            verbal_noun(結婚, act).
verbal_noun(散歩, move).            verbal_noun(旅行, move).

% 来る is irregular in its sound only: the kanji hides the changing vowel.
verb(来る, vowel, Frame) :- cases(move, Frame).

% Of this verb only one form is left, in における.
おける := 動詞{word: おける, lemma: おける, frame: Frame, form: plain} :- cases(reach(any), Frame).

% These make a verb of the noun before them: 運転する, 運転できる, ご確認ください.
Word := 軽動詞{word: Word, lemma: Lemma, form: Form} :-
    member(Lemma-Class, [する-suru, できる-vowel, 出来る-vowel, いたす-consonant, いただく-consonant,
                         なさる-honorific, くださる-honorific, 下さる-honorific]),
    inflected(Class, Lemma, Word, Form).
Stem := 軽動詞{word: Stem, lemma: できる, form: (irrealis | continuative | euphonic)} :-
    member(Stem, [でき, 出来]).

% 3. Adjectives in い, and adjectival nouns, which inflect as the copula does

Word := 形容詞{word: Word, lemma: Lemma, form: Form} :-
    adjectives(Lemmas), member(Lemma, Lemmas), atom_concat(Stem, い, Lemma),
    adjective_ending(Ending, Form), atom_concat(Stem, Ending, Word),
    \+ atom_length(Word, 1).                                            % 赤 by itself is a noun
いい := 形容詞{word: いい, lemma: よい, form: plain}.

adjectives([大きい, 小さい, 高い, 安い, 低い, 長い, 短い, 広い, 新しい, 古い, 若い, 速い, 早い, 遅い, 多い,
            少ない, 赤い, 青い, 白い, 黒い, 美しい, かわいい, おいしい, 甘い, 暑い, 寒い, 楽しい, 面白い,
            難しい, 優しい, 忙しい, 強い, 良い, よい, 悪い, 近い, 遠い, ない, すごい, うれしい, ほしい, 欲しい,
            うまい, まずい, ひどい, よろしい, おもしろい]).

adjective_ending(い, plain).           adjective_ending(かった, past).
adjective_ending(ければ, conditional). adjective_ending(かったら, conditional).
adjective_ending(くて, linking).       adjective_ending(かったり, linking).
adjective_ending(く, continuative).    adjective_ending(く, adverbial).
adjective_ending('', stem).

Word := 形容詞{word: Word, lemma: Lemma, form: Form} :-
    adjectival_noun(Stem), atom_concat(Stem, だ, Lemma),
    ( copula_ending(Ending, Form) ; member(Ending-Form, [に-continuative, ''-adverb]) ),
    atom_concat(Stem, Ending, Word).

adjectival_noun(Stem) :-
    member(Stem, [静か, きれい, 元気, 親切, 有名, 便利, 簡単, 大切, 上手, 好き, 嫌い, さまざま, いろいろ]).

% 4. Words that do not inflect

Word := 副詞{word: Word} :- adverbs(Words), member(Word, Words).

adverbs([まず, すぐ, もう, まだ, いつも, 時々, とても, 少し, たくさん, もっと, ゆっくり, 一緒に, あまり, また,
         こう, そう, どう, どうして, どうやって, なぜ, なんで, いかが, このように, そのように, どのように,
         こんなに, そんなに, あんなに, どんなに, ちょっと, すこし, ずっと, きっと, やっと, ちゃんと, ぜひ,
         たぶん, 多分, おそらく, もちろん, やはり, やっぱり, かなり, だいぶ, ずいぶん, けっこう, 結構, 全然,
         ぜんぜん, まったく, 全く, 決して, 必ず, 必ずしも, ほとんど, ほぼ, だいたい, およそ, 一番, いちばん,
         最も, もっとも, より, さらに, 特に, とくに, すでに, ついに, やがて, かつて, 再び, 初めて, はじめて,
         そろそろ, なかなか, まだまだ, ときどき, たまに, しばらく, いきなり, とりあえず, なるべく, もし,
         たとえ, まるで, せっかく, ただ, ちょうど, いっぱい, それぞれ, もともと, そのまま, あんまり,
         めっちゃ, どうぞ, どうも, どうか, よろしく, 同じ, なんか, なんとか, これから, いったい, いったん, まさに, みな,
         もう少し, もう一度,
         とうとう, いよいよ, たいして, 主として, 比較的]).

Word := 連体詞{word: Word} :-
    member(Word, [この, その, あの, どの, こんな, そんな, あんな, どんな, こういう, そういう, どういう, こうした, そうした,
                  このような, そのような, どのような, 大きな, 小さな, いろんな, あらゆる, いわゆる, いかなる,
                  我が, わが, 単なる, 主たる]).

% Some of these are also a noun's particles, as in 日本では, and are then far more likely so.
Word := 接続詞{word: Word} @ 0.05 :-
    member(Word, [そして, しかし, だから, それから, それで, それでは, それでも, それに, それとも, そこで,
                  そうして, そしたら, すると, でも, では, じゃあ, じゃ, だが, だけど, だって, ですが, ですから,
                  けれども, ところが, ところで, さて, しかも, ただし, なお, つまり, すなわち, 例えば, たとえば,
                  したがって, なぜなら, ちなみに, または, あるいは, もしくは, および]).

Word := 感動詞{word: Word} :-
    member(Word, [はい, いいえ, いえ, いや, ええ, うん, ううん, ああ, あっ, えっ, おい, へえ, わあ, ねえ, さあ,
                  まあ, ほら, あら, あのう, えーと, ええと, うーん, なるほど, もしもし, おはよう, こんにちは,
                  こんばんは, さようなら, さよなら, おやすみ, おやすみなさい, ただいま, おかえり, おかえりなさい,
                  はじめまして, ありがとう, おめでとう, すみません, すいません, ごめん, ごめんなさい,
                  ごちそうさま, どういたしまして, ようこそ]).
